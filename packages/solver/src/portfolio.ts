import { PLANNER_NAMES } from "./names";
import { builtInRunner, type PlannerRunner } from "./planner-runner";
import { parseProgram } from "./programs/command";
import { programRunner, type StartUp } from "./programs/program-runner";
import type { Solver } from "./solver";

export interface PortfolioOptions {
  /** For all the planners together. */
  readonly threads: number;
  /** Of the built-in planners. */
  readonly version: string;
  readonly startUp: StartUp;
  readonly openPool: (threads: number) => Solver & { close(): Promise<void> };
}

/** Planners that play the same game side by side, and share the cores. Threads stay warm while the choice stays the same. */
export class Portfolio {
  private chosen = "";
  private runners: PlannerRunner[] = [];
  private pools: ReturnType<PortfolioOptions["openPool"]>[] = [];

  constructor(private readonly options: PortfolioOptions) {}

  /** Each name is that of a built-in planner, or a program. Runners from an earlier, different choice stop working. */
  runnersFor(names: readonly string[]): PlannerRunner[] {
    if (JSON.stringify(names) === this.chosen) return this.runners;
    void this.close();
    const { threads, version, startUp, openPool } = this.options;
    this.chosen = JSON.stringify(names);
    this.runners = names.map((name, i) => {
      const share = Math.max(1, Math.ceil((threads - i) / names.length));
      const program = parseProgram(name);
      if (program) return programRunner(program, { threads: share, startUp });
      const planner = PLANNER_NAMES.find((each) => each === name);
      if (!planner) throw new RangeError(`there is no planner ${JSON.stringify(name)}`);
      const pool = openPool(share);
      this.pools.push(pool);
      return builtInRunner(pool, { planner, version });
    });
    return this.runners;
  }

  async close(): Promise<void> {
    this.chosen = "";
    await Promise.all(this.pools.splice(0).map((pool) => pool.close()));
  }
}
