import type { Measurement, Trial } from "@slalom/db";
import type { Game } from "@slalom/sim";
import {
  estimateScore,
  listPointSteps,
  makeBuiltInRunner,
  makeProgramRunner,
  type PlannerFailure,
  PlannerPool,
  type PlannerRunner,
  solverVersion,
  warmUp,
} from "@slalom/solver";
import type { LiveSide, PlannerSide } from "./sides";
import { RECORD_DEPTHS } from "./statistics";
import { toTrial } from "./trial";
import { withoutPause } from "./without-pause";

/** One game, to be played by each of its sides in turn, on the same machine. */
export interface GameJob<Side = PlannerSide> {
  readonly game: Game;
  readonly seed: number;
  readonly sides: readonly Side[];
  /** The score that timings refer to: a par, `estimate` for the spline estimate, or null for no timings. */
  readonly reference: number | "estimate" | null;
}

type Task = Parameters<PlannerRunner>[0];

/** A plan is good once it has this share of the reference score. */
const GOOD_SHARE = 0.9;

/** Plays one side at a time. The threads of built-in planners stay warm from game to game. */
export class TrialRunner {
  private readonly pools = new Map<string, PlannerPool>();
  private readonly warmed = new Set<string>();
  private threadFailure: PlannerFailure | null = null;

  constructor(private readonly threadFile?: string) {}

  async play({ game, seed, reference, sides }: GameJob<LiveSide>, signal?: AbortSignal): Promise<Trial[]> {
    const referenceScore = reference === "estimate" ? estimateScore(game) : reference;
    const trials: Trial[] = [];
    for (const side of sides) {
      if (signal?.aborted) break;
      const run = await this.prepareRunner(side);
      const task = { game, seed, signal, milliseconds: side.seconds * 1000 };
      trials.push(await withoutPause(() => this.measure(run, task, referenceScore), signal));
    }
    return trials;
  }

  async close(): Promise<void> {
    await Promise.all([...this.pools.values()].map((pool) => pool.close()));
  }

  private async measure(run: PlannerRunner, task: Task, reference: number | null): Promise<Trial> {
    const start = performance.now();
    let firstPlanMs: number | null = null;
    let goodPlanMs: number | null = null;
    let hasPlan = false;
    const improvements: NonNullable<Measurement["improvements"]> = [];
    this.threadFailure = null;
    const result = await run({
      ...task,
      onPlan: (plan) => {
        hasPlan = true;
        if (reference === null) return;
        const ms = performance.now() - start;
        if (plan.score > 0) firstPlanMs ??= ms;
        if (plan.score > GOOD_SHARE * reference) goodPlanMs ??= ms;
        const lastSteps = listPointSteps(plan).slice(-Math.max(...RECORD_DEPTHS));
        const last = improvements.at(-1);
        if (last?.score !== plan.score || last.lastSteps.join() !== lastSteps.join())
          improvements.push({ ms: Math.round(ms), score: plan.score, lastSteps });
      },
    });
    const overrunMs = Math.max(0, performance.now() - start - task.milliseconds);
    // Where a built-in planner has found nothing, its pool answers with a plan that flies straight.
    const best = hasPlan ? result.best : null;
    const trial = toTrial({ ...result, best, failure: result.failure ?? this.threadFailure });
    if (reference === null) return trial;
    const peakMiB = process.resourceUsage().maxRSS / 1024;
    return { ...trial, measurement: { reference, firstPlanMs, goodPlanMs, overrunMs, peakMiB, improvements } };
  }

  private async prepareRunner(side: LiveSide): Promise<PlannerRunner> {
    if (side.kind === "program") {
      const startUpMs = side.startUp === undefined ? undefined : 1000 * side.startUp;
      return makeProgramRunner(side, { threads: side.threads, startUp: "extra", startUpMs });
    }
    const { planner, threads, settings, commit } = side;
    const onFailure = (cause: string): void => {
      this.threadFailure = { kind: "crash", detail: `one of ${threads} threads failed: ${cause}` };
    };
    const key = `${commit?.id} ${threads}`;
    const pool =
      this.pools.get(key) ??
      new (commit?.PlannerPool ?? PlannerPool)({ threads, onFailure, threadFile: this.threadFile });
    this.pools.set(key, pool);
    if (!this.warmed.has(`${key} ${planner}`)) await warmUp(pool, planner);
    this.warmed.add(`${key} ${planner}`);
    return makeBuiltInRunner(pool, { planner, settings, version: commit?.version ?? solverVersion() });
  }
}
