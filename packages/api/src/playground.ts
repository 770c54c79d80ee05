/** Runs planners for the playground: one at a time, on one low-priority thread, and never while the bot is planning. */
import { EventEmitter, on } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError } from "@slalom/runtime";
import type { Game } from "@slalom/sim";
import { type Ceiling, findCeiling, isBetter, PlannerPool, type ScoredPlan, type SolveOptions } from "@slalom/solver";
import pLimit from "p-limit";

const MAX_QUEUED = 8;
/** A shorter run would only repeat the planner's start. */
const SHORTEST_SLICE_MS = 300;
/** About what a ceiling takes. It cannot be paused, so it starts only with this long to spare. */
const CEILING_MS = 5000;

export type Progress =
  | { readonly state: "queued" | "yielding" | "running" | "done" }
  | { readonly state: "plan"; readonly plan: readonly number[]; readonly score: number; readonly afterMs: number };

/** Milliseconds until the bot next starts to plan, and until it is done with that. The first is negative meanwhile. */
export type BotSchedule = () => Promise<{ startsIn: number; endsIn: number } | undefined>;

export class Playground {
  private pool: PlannerPool | undefined;
  private readonly inTurn = pLimit(1);

  constructor(private readonly botSchedule: BotSchedule) {}

  async *run(task: SolveOptions, signal: AbortSignal): AsyncGenerator<Progress> {
    this.refuseIfFull();
    const events = new EventEmitter();
    const updates = on(events, "progress", { signal });
    const report = (progress: Progress): void => void events.emit("progress", progress);

    report({ state: "queued" });
    this.inTurn(() => this.solve(task, signal, report)).catch(
      (error: unknown) => signal.aborted || events.emit("error", error),
    );

    for await (const [progress] of updates) {
      yield progress;
      if (progress.state === "done") return;
    }
  }

  ceiling(game: Game, signal?: AbortSignal): Promise<Ceiling> {
    this.refuseIfFull();
    return this.inTurn(async () => {
      const bot = await this.botSchedule();
      if (bot && bot.startsIn < CEILING_MS) await sleep(bot.endsIn, undefined, { signal });
      return findCeiling(game, { isBackground: true, signal });
    });
  }

  async close(): Promise<void> {
    await this.pool?.close();
  }

  private refuseIfFull(): void {
    if (this.inTurn.activeCount + this.inTurn.pendingCount >= MAX_QUEUED)
      throw new InputError(`${MAX_QUEUED} runs are waiting already: try again in a moment`);
  }

  private async solve(task: SolveOptions, signal: AbortSignal, report: (progress: Progress) => void): Promise<void> {
    this.pool ??= new PlannerPool({ threads: 1, isBackground: true });
    let best: ScoredPlan | undefined;
    for (let spent = 0; spent < task.milliseconds && !signal.aborted; ) {
      const bot = await this.botSchedule();
      const left = task.milliseconds - spent;
      if (bot && bot.startsIn < Math.min(left, SHORTEST_SLICE_MS)) {
        report({ state: "yielding" });
        await sleep(bot.endsIn, undefined, { signal });
        continue;
      }

      report({ state: "running" });
      const milliseconds = Math.min(left, bot?.startsIn ?? left);
      const startedAt = performance.now() - spent;
      const onPlan = (found: ScoredPlan): void => {
        if (best && !isBetter(found, best)) return;
        best = found;
        report({ state: "plan", plan: found.plan, score: found.score, afterMs: performance.now() - startedAt });
      };
      await this.pool.solve({ ...task, milliseconds, seed: (task.seed ?? 0) + Math.round(spent), signal, onPlan });
      spent += milliseconds;
    }
    report({ state: "done" });
  }
}
