import { randomUUID } from "node:crypto";
import pLimit from "p-limit";
import { locateBuiltFile } from "./built-file";
import { checkSolveOptions } from "./check-options";
import { countUsableCores } from "./cores";
import { DEFAULT_PLANNER } from "./names";
import { isBetter, type ScoredPlan, scorePlan } from "./planner";
import type { SolveOptions, Solver } from "./solver";
import { SupervisedThread } from "./supervised-thread";
import type { Report } from "./thread-messages";

export interface PoolOptions {
  /** Defaults to one a core, within any CPU quota. */
  readonly threads?: number;
  /** Runs the threads at the lowest priority, where the system allows that. */
  readonly isBackground?: boolean;
  /** Told why a thread had to be replaced. */
  readonly onFailure?: (cause: string) => void;
  /** The threads' entry point, for where a bundler has moved it. */
  readonly threadFile?: string;
}

/** About 24 days. A timer that is set for longer fires at once. */
const LONGEST_MS = 2 ** 31 - 1;

/** Planner threads that all work on one game at a time. Further games wait their turn, and their time starts with it. */
export class PlannerPool implements Solver {
  private readonly threads: SupervisedThread[];
  private onReport: ((report: Report) => void) | undefined;
  private readonly inTurn = pLimit(1);
  private readonly closing = new AbortController();

  constructor(options: PoolOptions = {}) {
    this.threads = Array.from(
      { length: options.threads ?? countUsableCores() },
      () =>
        new SupervisedThread({
          file: options.threadFile ?? locateBuiltFile("planner-thread.js"),
          isBackground: options.isBackground ?? false,
          onReport: (report) => this.onReport?.(report),
          onFailure: (cause) => options.onFailure?.(cause),
        }),
    );
  }

  /** Rejects for a game outside the contest's limits, or an unknown planner. */
  async solve(options: SolveOptions): Promise<ScoredPlan> {
    checkSolveOptions(options);
    return this.inTurn(() => this.run(options));
  }

  async close(): Promise<void> {
    this.closing.abort();
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private run(options: SolveOptions): Promise<ScoredPlan> {
    const { game, planner = DEFAULT_PLANNER, seed = 0, settings, signal, onPlan } = options;
    const milliseconds = Math.max(0, Math.min(options.milliseconds, LONGEST_MS));
    let best = scorePlan(game, []);
    const signals = signal ? [signal, this.closing.signal] : [this.closing.signal];
    if (signals.some(({ aborted }) => aborted)) return Promise.resolve(best);

    const id = randomUUID();
    const deadline = new BigInt64Array(new SharedArrayBuffer(8));
    deadline[0] = process.hrtime.bigint() + BigInt(Math.round(milliseconds * 1e6));
    return new Promise((resolve) => {
      const finish = (): void => {
        Atomics.store(deadline, 0, 0n);
        clearTimeout(timer);
        for (const each of signals) each.removeEventListener("abort", finish);
        resolve(best);
      };
      // If this thread was held up past the deadline, plans are waiting to be read, and timers come before messages.
      const timer = setTimeout(() => setImmediate(finish), milliseconds);
      for (const each of signals) each.addEventListener("abort", finish);

      let working = this.threads.length;
      this.onReport = (report) => {
        if (report.id !== id || Atomics.load(deadline, 0) === 0n) return;
        if (!report.plan) {
          if (--working === 0) finish();
        } else if (isBetter(report.plan, best)) {
          best = report.plan;
          onPlan?.(best);
        }
      };
      for (const [index, thread] of this.threads.entries())
        thread.assign({ id, game, planner, seed, settings, index, deadline });
    });
  }
}
