/** Runs an experiment from start to report, storing each game as it arrives. */
import { setMaxListeners } from "node:events";
import {
  type Database,
  finishRun,
  getRun,
  getRunGame,
  keyOfTargets,
  openRun,
  type RunGame,
  type RunRecord,
  saveTrials,
  trialFinder,
} from "@slalom/db";
import { InputError } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { describeMachine, headlineOf, verdictOf } from "@slalom/solver/experiment";
import { interruption } from "../interrupt";
import { loadSettings } from "../settings";
import { EXIT_INTERRUPTED, log, showProgress } from "../terminal";
import { withDatabase } from "../with-database";
import { chooseGames } from "./choose-games";
import type { ExperimentFlags } from "./flags";
import { printRun } from "./reports";
import { labelOf, type Side, type StoredSide } from "./sides";
import { type LiveSide, openVenue } from "./venues";

export interface Experiment extends ExperimentFlags {
  readonly kind: "bench" | "compare";
  readonly sides: readonly Side[];
  readonly defaultGames: string;
  readonly seconds: number;
  readonly threads: number;
  /** Turns the sequential test on. */
  readonly margin?: number;
}

type StoredTrial = Parameters<typeof saveTrials>[3][number];
type PlayGame = (index: number, signal: AbortSignal) => Promise<StoredTrial[]>;

export function conduct(experiment: Experiment): Promise<void> {
  const { kind, sides, seconds, threads, seed, margin } = experiment;
  return withDatabase(experiment.db, async (db) => {
    const games = await chooseGames(
      db,
      experiment,
      experiment.defaultGames,
      sides.find((side) => side.kind === "stored"),
    );
    const recalls = new Map<Side, (index: number) => Promise<StoredTrial>>();
    for (const side of sides) if (side.kind === "stored") recalls.set(side, await recall(db, side, games));
    const live = sides.filter((side): side is LiveSide => side.kind !== "stored");
    const venue = await openVenue(live, experiment.jobs, (await loadSettings()).REDIS_URL);

    const playGame: PlayGame = async (index, signal) => {
      const game = games[index] as RunGame;
      // The sides take turns to go first, so that a machine that warms up or slows down treats them alike.
      const order = index % 2 === 0 ? live : live.toReversed();
      const trials =
        order.length > 0
          ? await venue.play(game, order, kind === "bench" ? (game.par ?? "estimate") : null, signal)
          : [];
      const inOrder = sides.map((side) =>
        side.kind === "stored" ? recalls.get(side)?.(index) : trials[order.indexOf(side)],
      );
      return (await Promise.all(inOrder)).filter((trial) => trial !== undefined);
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
    const interrupted = interruption();
    await playRun(db, run, playGame, venue.lanes, margin, interrupted).finally(venue.close);

    if (interrupted.aborted) {
      log(`Interrupted. Run ${run.id} is kept, and the same command resumes it.`);
      process.exitCode = EXIT_INTERRUPTED;
      return;
    }
    await finishRun(db, run.id);
    printRun(await getRun(db, run.id), experiment.json ?? false);
  });
}

/** Plays the games that the run lacks, in order and several at once. */
async function playRun(
  db: Database,
  run: RunRecord,
  playGame: PlayGame,
  lanes: () => number,
  margin: number | undefined,
  interrupted: AbortSignal,
): Promise<void> {
  const waiting = run.games.filter(({ trials }) => !trials.every(Boolean));
  let played = run.games.length - waiting.length;
  if (played > 0) log(`Resuming run ${run.id} after ${played} of ${run.games.length} games.`);

  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  interrupted.addEventListener("abort", () => stop.abort());
  const progress = showProgress(run.games.length, played);
  const running = new Set<Promise<void>>();
  const start = (game: RunRecord["games"][number]): void => {
    const task = playGame(game.index, stop.signal).then(async (trials) => {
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
      for (const game of waiting.splice(0, Math.max(0, lanes() - running.size))) start(game);
      await Promise.race(running);
    }
  } catch (error) {
    if (!interrupted.aborted)
      throw error instanceof InputError
        ? new InputError(`${error.message}. The same command resumes run ${run.id}`)
        : error;
  } finally {
    stop.abort();
    await Promise.allSettled(running);
    progress.stop();
  }
}

/** Looks up a stored side's trials, after checking that it has played every one of the games. */
async function recall(
  db: Database,
  { runId, side }: StoredSide,
  games: readonly RunGame[],
): Promise<(index: number) => Promise<StoredTrial>> {
  const run = await getRun(db, runId);
  if (side >= run.sides.length) throw new InputError(`run ${runId} has only one side`);
  const find = trialFinder(run, side);
  const found = games.map(({ name, targets, seed }) => {
    const match = find(keyOfTargets(targets), seed);
    if (!match) throw new InputError(`run ${runId} has not played the game ${JSON.stringify(name)}`);
    return match;
  });
  return async (index) => {
    const match = found[index] as (typeof found)[number];
    return { ...match.trial, plan: (await getRunGame(db, runId, match.index)).plans[side] ?? null };
  };
}
