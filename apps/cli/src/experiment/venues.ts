/** Where an experiment's games are played: in this process, or by workers. */
import { availableParallelism } from "node:os";
import type { RunGame } from "@slalom/db";
import { InputError, parseGame } from "@slalom/sim";
import { type Heat, Paddock, type Trial } from "@slalom/solver/experiment";
import { log } from "../terminal";
import { connectToWorkers } from "../workers";
import { playProgram } from "./program";
import type { Side, StoredSide } from "./sides";

export type LiveSide = Exclude<Side, StoredSide>;

export interface Venue {
  /** How many games it takes at once. */
  lanes(): number;
  /** Plays the sides in the order given, on one machine. */
  play(game: RunGame, sides: readonly LiveSide[], reference: Heat["reference"], signal: AbortSignal): Promise<Trial[]>;
  close(): Promise<void>;
}

export async function openVenue(
  sides: readonly LiveSide[],
  jobs: number | undefined,
  redisUrl: string | undefined,
): Promise<Venue> {
  const threads = Math.max(1, ...sides.map((side) => side.threads));
  if (!redisUrl || sides.length === 0) return localVenue(threads, jobs);
  if (sides.every(({ kind }) => kind === "planner")) return remoteVenue(threads, redisUrl);
  log("Workers run only built-in planners, so both sides are played here.");
  return localVenue(threads, jobs);
}

function localVenue(threads: number, jobs = Infinity): Venue {
  const cores = availableParallelism();
  if (threads > cores) log(`warning: ${threads} threads on ${cores} cores will slow each other`);
  const idle: Paddock[] = [];
  return {
    lanes: () => Math.max(1, Math.min(jobs, Math.floor(cores / threads))),
    async play({ targets, seed }, sides, reference, signal) {
      const paddock = idle.pop() ?? new Paddock();
      const heat = { game: parseGame(targets), seed, reference };
      const trials: Trial[] = [];
      for (const side of sides) {
        if (signal.aborted) break;
        trials.push(
          await (side.kind === "planner" ? paddock.play(heat, side, signal) : playProgram(side, targets, seed, signal)),
        );
      }
      idle.push(paddock);
      return trials;
    },
    async close() {
      await Promise.all(idle.map((paddock) => paddock.close()));
    },
  };
}

async function remoteVenue(threads: number, url: string): Promise<Venue> {
  const { dispatcher } = await connectToWorkers(url, log);
  await dispatcher.callRoll();
  const small = dispatcher.workers.find(({ cores }) => cores < threads);
  if (small)
    throw new InputError(
      `worker ${JSON.stringify(small.name)} has ${small.cores} cores, too few for ${threads} threads: lower --threads`,
    );
  log(`Workers: ${dispatcher.workers.map(({ name }) => name).join(", ")}`);
  return {
    // One more than they can play, so that a job is waiting whenever one ends.
    lanes: () => dispatcher.capacity(threads) + 1,
    play({ targets, seed }, sides, reference, signal) {
      const planners = sides.filter((side) => side.kind === "planner").map(({ kind, ...side }) => side);
      return dispatcher.play({ game: parseGame(targets), seed, reference, sides: planners }, signal);
    },
    close: () => dispatcher.close(),
  };
}
