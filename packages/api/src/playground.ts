/** Runs planners for the Playground: one at a time, on one low-priority thread, and never while the bot is planning. */
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError, InputError } from "@slalom/runtime";
import type { Game } from "@slalom/sim";
import { describeTrouble, findCeiling, isBetter, Runner, type ScoredPlan, type Task } from "@slalom/solver";
import pLimit from "p-limit";

const MAX_QUEUED = 8;
/** A shorter run would only repeat the planner's start. */
const SHORTEST_SLICE_MS = 300;
/** About what a ceiling takes. It cannot be paused, so it starts only with this long to spare. */
const CEILING_MS = 5000;

export type Progress =
  | { readonly state: "queued" | "yielding" | "running" | "done" }
  | { readonly state: "failed"; readonly error: { readonly message: string } }
  | { readonly state: "plan"; readonly plan: readonly number[]; readonly score: number; readonly afterMs: number };

/** Milliseconds until the bot next starts to plan, and until it is done with that. The first is negative meanwhile. */
export type BotSchedule = () => Promise<{ startsIn: number; endsIn: number } | undefined>;

export class Playground {
  private runner: Runner | undefined;
  private readonly inTurn = pLimit(1);

  constructor(private readonly botSchedule: BotSchedule) {}

  run(planner: string, task: Task): AsyncIterable<Progress> {
    const updates = new PassThrough({ objectMode: true });
    updates.write({ state: "queued" });
    this.enqueue(() => this.solve(planner, task, (progress) => updates.write(progress))).then(
      () => updates.end({ state: "done" }),
      (error: unknown) => updates.end({ state: "failed", error: { message: describeError(error) } }),
    );
    return updates;
  }

  computeCeiling(game: Game, signal?: AbortSignal): Promise<number> {
    return this.enqueue(async () => {
      const bot = await this.botSchedule();
      if (bot && bot.startsIn < CEILING_MS) await sleep(bot.endsIn, undefined, { signal });
      return (await findCeiling(game, { isBackground: true, signal })).ceiling;
    });
  }

  async close(): Promise<void> {
    await this.runner?.close();
  }

  private async enqueue<T>(job: () => Promise<T>): Promise<T> {
    if (this.inTurn.activeCount + this.inTurn.pendingCount >= MAX_QUEUED)
      throw new InputError(`${MAX_QUEUED} runs are waiting already. Try again in a moment.`);
    return this.inTurn(job);
  }

  private async solve(planner: string, task: Task, report: (progress: Progress) => void): Promise<void> {
    this.runner ??= new Runner({ isBackground: true });
    let best: ScoredPlan | undefined;
    for (let spent = 0; spent < task.milliseconds && !task.signal?.aborted; ) {
      const bot = await this.botSchedule();
      const left = task.milliseconds - spent;
      if (bot && bot.startsIn < Math.min(left, SHORTEST_SLICE_MS)) {
        report({ state: "yielding" });
        await sleep(bot.endsIn, undefined, { signal: task.signal });
        continue;
      }

      report({ state: "running" });
      const milliseconds = Math.min(left, bot?.startsIn ?? left);
      const startedAt = performance.now() - spent;
      const onPlan = (found: ScoredPlan): void => {
        if (best && !isBetter(found, best)) return;
        best = found;
        const afterMs = Math.round(performance.now() - startedAt);
        report({ state: "plan", plan: found.plan, score: found.score, afterMs });
      };
      const seed = task.seed + Math.round(spent);
      const result = await this.runner.run(planner, { ...task, milliseconds, seed, onPlan });
      spent += milliseconds;
      if (result.failure) throw new Error(describeTrouble(result));
    }
  }
}
