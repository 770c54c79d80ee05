import type { Trial } from "@slalom/db";
import type { Game } from "@slalom/sim";
import { estimateScore, GRACE_MS, PlannerPool, warmUp } from "@slalom/solver";
import { measure } from "./measure";
import type { PlannerSide } from "./planner-side";
import { failedTrial, judgePlan } from "./trial";

/** One game, to be played by each of its sides in turn, on the same machine. */
export interface GameJob<Side = PlannerSide> {
  readonly game: Game;
  readonly seed: number;
  readonly sides: readonly Side[];
  /** The score that timings refer to: a par, `estimate` for the spline estimate, or null for no timings. */
  readonly reference: number | "estimate" | null;
}

/** Runs built-in planners one at a time, on threads that stay warm from game to game. */
export class TrialRunner {
  private readonly pools = new Map<number, PlannerPool>();
  private readonly warmed = new Set<string>();
  private failure: string | undefined;

  constructor(private readonly threadFile?: string) {}

  async play(
    { game, seed, reference }: Omit<GameJob, "sides">,
    side: PlannerSide,
    signal?: AbortSignal,
  ): Promise<Trial> {
    const { planner, seconds, threads, settings } = side;
    const pool = await this.warmPool(side);
    const referenceScore = reference === "estimate" ? estimateScore(game) : reference;

    this.failure = undefined;
    const options = { game, planner, seed, settings, signal, milliseconds: seconds * 1000 };
    const { plan, measurement } = await measure(pool, options, referenceScore ?? 0);
    if (this.failure) return failedTrial("crash", `one of ${threads} threads failed: ${this.failure}`);
    if (measurement.overrunMs > GRACE_MS)
      return failedTrial("overrun", `it ran ${Math.round(measurement.overrunMs)} ms over`);
    return { ...judgePlan(game, plan), measurement: reference === null ? null : measurement };
  }

  async close(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.close()));
  }

  private async warmPool({ planner, threads }: PlannerSide): Promise<PlannerPool> {
    const onFailure = (cause: string): void => {
      this.failure = cause;
    };
    const pool = this.pools.get(threads) ?? new PlannerPool({ threads, onFailure, threadFile: this.threadFile });
    this.pools.set(threads, pool);
    if (!this.warmed.has(`${planner} ${threads}`)) await warmUp(pool, planner);
    this.warmed.add(`${planner} ${threads}`);
    return pool;
  }
}
