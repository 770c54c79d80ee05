/** Runs an experiment, storing each game as it arrives, so that the same command can resume it. */
import { setMaxListeners } from "node:events";
import {
  type Database,
  finishRun,
  getRun,
  openRun,
  type RunGame,
  type RunRecord,
  saveTrials,
  type Trial,
} from "@slalom/db";
import { UnavailableError } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { chooseGames, type GameSource } from "./choose-games";
import { type ExecutorOptions, openExecutor } from "./executors";
import { labelOf, type Side } from "./sides";
import { headlineOf, verdictOf } from "./statistics";
import { loadStoredTrials } from "./stored-trials";
import { describeMachine } from "./trial";

export interface Experiment extends GameSource {
  readonly kind: "bench" | "compare";
  readonly sides: readonly Side[];
  /** Stands in for `games` where no other source is given. */
  readonly defaultGames: string;
  readonly seconds: number;
  readonly threads: number;
  /** Turns the sequential test on. */
  readonly margin?: number;
  /** Starts anew, even if the same run was interrupted. */
  readonly fresh?: boolean;
}

export interface Progress {
  update(done: number, note: string): void;
  stop(): void;
}

export interface RunContext extends ExecutorOptions {
  readonly db: Database;
  /** Interrupts the run, which stays unfinished. */
  readonly signal: AbortSignal;
  readonly showProgress: (total: number, done: number) => Progress;
}

interface GamePlayer {
  /** Gives each side's trial. */
  play(index: number, signal: AbortSignal): Promise<Trial[]>;
  concurrency(): number;
}

export async function runExperiment(experiment: Experiment, context: RunContext): Promise<RunRecord> {
  const { kind, sides, seconds, threads, seed, margin } = experiment;
  const { db, signal } = context;
  const storedSides = sides.filter((side) => side.kind === "stored");
  const liveSides = sides.filter((side) => side.kind !== "stored");
  const games = await chooseGames(db, experiment, experiment.defaultGames, storedSides[0]);
  const stored = new Map<Side, (index: number) => Promise<Trial>>();
  for (const side of storedSides) stored.set(side, await loadStoredTrials(db, side, games));
  const executor = await openExecutor(liveSides, context);

  const play: GamePlayer["play"] = async (index, signal) => {
    const game = games[index] as RunGame;
    // The sides take turns to go first, so that a machine that warms up or slows down treats them alike.
    const order = index % 2 === 0 ? liveSides : liveSides.toReversed();
    const reference = kind === "bench" ? (game.par ?? "estimate") : null;
    const trials = order.length > 0 ? await executor.play(game, order, reference, signal) : [];
    const bySide = sides.map((side) =>
      side.kind === "stored" ? stored.get(side)?.(index) : trials[order.indexOf(side)],
    );
    return (await Promise.all(bySide)).filter((trial) => trial !== undefined);
  };

  const settings = { seconds, threads, seed, margin };
  const spec = {
    kind,
    settings,
    games,
    sides: sides.map(labelOf),
    version: solverVersion(),
    machine: describeMachine(),
  };
  const run = await getRun(db, await openRun(db, spec, !experiment.fresh));
  await playMissingGames(run, { play, concurrency: executor.concurrency }, margin, context).finally(executor.close);
  if (!signal.aborted) await finishRun(db, run.id);
  return getRun(db, run.id);
}

/** Plays the games that the run lacks, in order and several at once. */
async function playMissingGames(
  run: RunRecord,
  player: GamePlayer,
  margin: number | undefined,
  { db, signal, log, showProgress }: RunContext,
): Promise<void> {
  const waiting = run.games.filter(({ trials }) => !trials.every(Boolean));
  let played = run.games.length - waiting.length;
  if (played > 0) log(`Resuming run ${run.id} after ${played} of ${run.games.length} games.`);

  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  signal.addEventListener("abort", () => stop.abort());
  if (signal.aborted) stop.abort();
  const progress = showProgress(run.games.length, played);
  const running = new Set<Promise<void>>();
  const start = (game: RunRecord["games"][number]): void => {
    const task = player.play(game.index, stop.signal).then(async (trials) => {
      // A game that was cut short is not a result.
      if (stop.signal.aborted) return;
      await saveTrials(db, run.id, game.index, trials);
      game.trials = trials;
      progress.update(++played, headlineOf(run.games).headline);
      running.delete(task);
    });
    running.add(task);
  };

  try {
    while (!stop.signal.aborted && waiting.length + running.size > 0 && !(margin && verdictOf(run.games, margin))) {
      for (const game of waiting.splice(0, Math.max(0, player.concurrency() - running.size))) start(game);
      await Promise.race(running);
    }
  } catch (error) {
    if (error instanceof UnavailableError) error.message += `. The same command resumes run ${run.id}`;
    if (!signal.aborted) throw error;
  } finally {
    stop.abort();
    await Promise.allSettled(running);
    progress.stop();
  }
}
