import { makeBuiltInRunner, type PlannerRunner } from "./old-runner";
import { parsePlanner } from "./planner-spec";
import { makeProgramRunner, type StartUp } from "./programs/program-runner";
import type { Solver } from "./solver";

export interface PortfolioOptions {
  /** For all the planners together. */
  readonly threads: number;
  /** Of the built-in planners. */
  readonly version: string;
  readonly startUp: StartUp;
  /** The time that a program gets for starting. The default is that of `makeProgramRunner`. */
  readonly startUpMs?: number;
  readonly openPool: (threads: number) => Solver & { close(): Promise<void> };
}

/** Planners that play the same game side by side, and share the cores. Threads stay warm while the choice stays the same. */
export class Portfolio {
  private chosen = "";
  private runners: PlannerRunner[] = [];
  private pools: ReturnType<PortfolioOptions["openPool"]>[] = [];

  constructor(private readonly options: PortfolioOptions) {}

  /** Each name is a text that `parsePlanner` reads. Runners from an earlier, different choice stop working. */
  runnersFor(names: readonly string[]): PlannerRunner[] {
    if (JSON.stringify(names) === this.chosen) return this.runners;
    void this.close();
    const { threads, version, startUp, startUpMs, openPool } = this.options;
    this.runners = names.map((name, i) => {
      const share = Math.max(1, Math.ceil((threads - i) / names.length));
      const spec = parsePlanner(name);
      if (spec.kind === "program") return makeProgramRunner(spec, { threads: share, startUp, startUpMs });
      const pool = openPool(share);
      this.pools.push(pool);
      return makeBuiltInRunner(pool, { ...spec, version });
    });
    this.chosen = JSON.stringify(names);
    return this.runners;
  }

  async close(): Promise<void> {
    this.chosen = "";
    await Promise.all(this.pools.splice(0).map((pool) => pool.close()));
  }
}
