/** Where an experiment's games are played: in this process, or by workers. */
import { countUsableCores, getOwnBuild } from "@slalom/solver";
import { type Attempt, type GameJob, GamePlayer } from "./game-player";
import type { LiveSide } from "./sides";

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
  play(job: GameJob, signal: AbortSignal): Promise<Attempt[]>;
  close(): Promise<void>;
}

export async function openExecutor(sides: readonly LiveSide[], options: ExecutorOptions): Promise<Executor> {
  const { redisUrl: url, jobs = Infinity, log } = options;
  if (url && sides.length > 0) {
    // BullMQ is loaded only here, so that it costs nothing without REDIS_URL.
    const { Dispatcher } = await import("./remote/dispatcher");
    const dispatcher = await Dispatcher.open(sides, { url, version: getOwnBuild().version, log });
    log(
      dispatcher
        ? `Workers: ${dispatcher.workers.map(({ name }) => name).join(", ")}`
        : "No worker can play these sides, so they are played here.",
    );
    if (dispatcher) return dispatcher;
  }
  const threads = Math.max(1, ...sides.map((side) => side.threads));
  const cores = countUsableCores();
  if (threads > cores) log(`warning: ${threads} threads on ${cores} cores will slow each other`);
  const concurrency = Math.max(1, Math.min(jobs, Math.floor(cores / threads)));
  return Object.assign(new GamePlayer(concurrency * threads), { concurrency: () => concurrency });
}
