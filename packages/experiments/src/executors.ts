/** Where an experiment's games are played: in this process, or by workers. */
import type { Trial } from "@slalom/db";
import { InputError } from "@slalom/sim";
import { countUsableCores, solverVersion } from "@slalom/solver";
import type { LiveSide } from "./sides";
import { type GameJob, TrialRunner } from "./trial-runner";

export interface ExecutorOptions {
  /** The most games to play at once in this process. */
  readonly jobs?: number;
  /** Sends the games to workers. */
  readonly redisUrl?: string;
  readonly log: (line: string) => void;
}

export interface Executor {
  /** How many games it takes at once. */
  concurrency(): number;
  /** Plays the sides in the order given, on one machine. */
  play(job: GameJob<LiveSide>, signal: AbortSignal): Promise<Trial[]>;
  close(): Promise<void>;
}

export async function openExecutor(sides: readonly LiveSide[], options: ExecutorOptions): Promise<Executor> {
  const { redisUrl, log } = options;
  const threads = Math.max(1, ...sides.map((side) => side.threads));
  if (!redisUrl || sides.length === 0) return openLocalExecutor(threads, options);
  if (sides.every((side) => side.kind === "planner" && !side.commit)) return openRemoteExecutor(threads, redisUrl, log);
  log("Workers run only the built-in planners of this version, so all sides are played here.");
  return openLocalExecutor(threads, options);
}

function openLocalExecutor(threads: number, { jobs = Infinity, log }: ExecutorOptions): Executor {
  const cores = countUsableCores();
  if (threads > cores) log(`warning: ${threads} threads on ${cores} cores will slow each other`);
  const idle: TrialRunner[] = [];
  return {
    concurrency: () => Math.max(1, Math.min(jobs, Math.floor(cores / threads))),
    async play(job, signal) {
      const runner = idle.pop() ?? new TrialRunner();
      const trials = await runner.play(job, signal);
      idle.push(runner);
      return trials;
    },
    async close() {
      await Promise.all(idle.map((runner) => runner.close()));
    },
  };
}

async function openRemoteExecutor(threads: number, url: string, log: ExecutorOptions["log"]): Promise<Executor> {
  // BullMQ is loaded only here, so that it costs nothing without REDIS_URL.
  const { Dispatcher, TooFewCoresError } = await import("./remote/dispatcher");
  const dispatcher = new Dispatcher({ url, version: solverVersion(), threads, log });
  await dispatcher.refreshWorkers().catch(async (error: unknown) => {
    await dispatcher.close();
    throw error instanceof TooFewCoresError ? new InputError(error.message) : error;
  });
  log(`Workers: ${dispatcher.workers.map(({ name }) => name).join(", ")}`);
  return {
    // One more than they can play, so that a job is waiting whenever one ends.
    concurrency: () => dispatcher.capacity() + 1,
    play(job, signal) {
      const sides = job.sides.filter((side) => side.kind === "planner").map(({ kind, ...side }) => side);
      return dispatcher.play({ ...job, sides }, signal);
    },
    close: () => dispatcher.close(),
  };
}
