/** Plays the sides of a game on this machine, for an experiment or for a worker. */
import { cpus, hostname } from "node:os";
import type { Measurement, Trial } from "@slalom/db";
import type { Body } from "@slalom/protocol";
import { type Game, listPointSteps } from "@slalom/sim";
import { getOwnBuild, isProgram, Runner, type Task, WARM_UP_TASK } from "@slalom/solver";
import { Semaphore } from "async-mutex";
import { RECORD_DEPTHS } from "./record-summary";
import type { LiveSide } from "./sides";
import { applyValues } from "./tuning/search-space";
import { withoutPause } from "./without-pause";

interface GameJob {
  readonly game: Game;
  readonly seed: number;
  /** They play one after another, in this order. */
  readonly sides: readonly LiveSide[];
  /** In a contest's game. A live one also has a deadline, and goes ahead of the games that wait for cores. */
  readonly state?: Body<"state">;
  readonly hasDeadline?: boolean;
}

/** What a side made of a game. It has no score, since whoever asked for the game scores the plan. */
export type Attempt = Omit<Trial, "score" | "pointSteps">;

/** Where games are played: in this process, or by workers. `concurrency` is how many games it takes at once. */
export type Executor = Pick<GamePlayer, "play" | "close"> & { concurrency(): number };

const SHOWN_STDERR_LINES = 12;

export function describeMachine(): string {
  return `${hostname()} (${cpus().length} × ${cpus()[0]?.model.trim() ?? "unknown"}, Node ${process.versions.node})`;
}

export class GamePlayer {
  private readonly cores: Semaphore;
  /** By the version of their build. */
  private readonly runners = new Map<string, Runner>();
  private readonly warmUps = new Map<string, Promise<unknown>>();

  /** No side may have more threads than `numCores`. */
  constructor(
    private readonly numCores: number,
    private readonly machine = describeMachine(),
  ) {
    this.cores = new Semaphore(numCores);
  }

  async play({ game, seed, sides, state, hasDeadline = false }: GameJob, signal: AbortSignal): Promise<Attempt[]> {
    for (const side of sides) if (!isProgram(side.planner)) await this.warmUp(side);
    const [, release] = await this.cores.acquire(Math.max(...sides.map(({ threads }) => threads)), Number(hasDeadline));
    try {
      const attempts: Attempt[] = [];
      for (const side of sides) {
        const { seconds, threads, startUp } = side;
        const budget = { milliseconds: 1000 * seconds, threads, startUpMs: startUp && 1000 * startUp };
        const timed = state && { ...state, plan_time: Math.round(budget.milliseconds) };
        const task = { game, seed, state: timed, hasDeadline, signal, ...budget };
        attempts.push(await withoutPause(() => this.attempt(side, task), signal));
      }
      return attempts;
    } finally {
      release();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.runners.values()].map((runner) => runner.close()));
  }

  private async attempt(side: LiveSide, task: Task): Promise<Attempt> {
    const start = performance.now();
    const improvements: Measurement["improvements"] = [];
    const { best, failure, stderr } = await this.getRunner(side).run(applyValues(side), {
      ...task,
      onPlan: ({ score, scores }) => {
        const lastSteps = listPointSteps(scores).slice(-Math.max(...RECORD_DEPTHS));
        const last = improvements.at(-1);
        if (last?.score !== score || `${last.lastSteps}` !== `${lastSteps}`)
          improvements.push({ ms: Math.round(performance.now() - start), score, lastSteps });
      },
    });
    const overrunMs = Math.max(0, performance.now() - start - task.milliseconds);
    const firstPlanMs = improvements.find(({ score }) => score > 0)?.ms ?? null;
    const peakMiB = process.resourceUsage().maxRSS / 1024;
    const cause = failure ?? (best ? null : ({ kind: "noPlan", detail: "it gave no plan that scores" } as const));
    const lines = (stderr.match(/^.*\S.*$/gm) ?? []).slice(-SHOWN_STDERR_LINES);
    const tail = lines.length === 0 ? "" : `:${lines.length === 1 ? " " : "\n"}${lines.join("\n")}`;
    return {
      plan: best?.plan.map(String) ?? null,
      fault: cause?.kind ?? null,
      detail: cause && cause.detail + tail,
      machine: this.machine,
      measurement: { reference: null, firstPlanMs, goodPlanMs: null, overrunMs, peakMiB, improvements },
    };
  }

  /** A built-in planner first runs once on every thread, so that no game pays for compiling it. */
  private async warmUp(side: LiveSide): Promise<void> {
    const runner = this.getRunner(side);
    const [name = ""] = side.planner.split(":");
    const key = `${runner.version} ${name}`;
    const warm = (): Promise<unknown> => runner.run(name, { ...WARM_UP_TASK, threads: this.numCores });
    if (!this.warmUps.has(key)) this.warmUps.set(key, this.cores.runExclusive(warm, this.numCores));
    await this.warmUps.get(key);
  }

  private getRunner({ commit }: LiveSide): Runner {
    const build = commit?.build ?? getOwnBuild();
    const runner = this.runners.get(build.version) ?? new Runner({ build });
    this.runners.set(build.version, runner);
    return runner;
  }
}
