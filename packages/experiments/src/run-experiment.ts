/** Runs an experiment, storing each game as it arrives, so that the same command can resume it. */
import { setMaxListeners } from "node:events";
import {
  createRun,
  type Database,
  findUnfinishedRun,
  finishRun,
  getRun,
  type NewRun,
  type RunGame,
  type RunRecord,
  saveRunNote,
  saveTrials,
  type Trial,
} from "@slalom/db";
import { InputError, parseGame, UnavailableError } from "@slalom/sim";
import { findCeiling, solverVersion } from "@slalom/solver";
import { chooseGames, type GameSource } from "./choose-games";
import { type ExecutorOptions, openExecutor } from "./executors";
import { type BudgetChoice, describeChanges, labelOf, parseSides, type Side, setupOf } from "./sides";
import { headlineOf, MAX_SIDES, type SequentialTest, verdictOf } from "./statistics";
import { loadStoredTrials } from "./stored-trials";
import { describeMachine } from "./trial";

export interface Experiment extends GameSource, BudgetChoice {
  readonly kind: "bench" | "compare";
  /** As the user wrote them. */
  readonly sides: readonly string[];
  /** Stands in for `games` where no other source is given. */
  readonly defaultGames: string;
  readonly test?: SequentialTest;
  /** Also works out each game's ceiling. */
  readonly ceiling?: boolean;
  readonly note?: string;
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
  const { kind, seed, test, ceiling, note } = experiment;
  const { db, signal } = context;
  if (experiment.sides.length > MAX_SIDES) throw new InputError(`a run takes at most ${MAX_SIDES} sides`);
  if (test && experiment.sides.length > 2) throw new InputError("the sequential test takes two sides");
  const { sides, budget } = await parseSides(db, experiment.sides, experiment);
  const readSetups = (): Promise<NewRun["setups"]> => Promise.all(sides.map((side) => setupOf(db, side)));
  const setups = await readSetups();
  const storedSides = sides.filter((side) => side.kind === "stored");
  const liveSides = sides.filter((side) => side.kind !== "stored");
  const games = await chooseGames(db, experiment, experiment.defaultGames, storedSides[0]);
  const stored = new Map<Side, (index: number) => Promise<Trial>>();
  for (const side of storedSides) stored.set(side, await loadStoredTrials(db, side, games));
  const executor = await openExecutor(liveSides, context);

  const play: GamePlayer["play"] = async (index, signal) => {
    const game = games[index] as RunGame;
    // The sides take turns to go first, so that a machine that warms up or slows down treats them alike.
    const order = [...liveSides.slice(index % liveSides.length), ...liveSides.slice(0, index % liveSides.length)];
    const reference = kind === "bench" ? (game.par ?? "estimate") : null;
    const trials = order.length > 0 ? await executor.play(game, order, reference, signal) : [];
    const bySide = sides.map((side) =>
      side.kind === "stored" ? stored.get(side)?.(index) : trials[order.indexOf(side)],
    );
    const all = (await Promise.all(bySide)).filter((trial) => trial !== undefined);
    return ceiling && !signal.aborted ? withCeiling(all, await findCeiling(parseGame(game.targets))) : all;
  };

  const run = await openRun(context, !experiment.fresh, {
    ...{ kind, games, setups, version: solverVersion(), machine: describeMachine() },
    settings: { ...budget, seed, ceiling, ...test },
    sides: sides.map((side) => labelOf(side)),
    names: sides.map((side) => labelOf(side, false)),
  });
  if (note !== undefined) await saveRunNote(db, run.id, note);
  await playMissingGames(run, { play, concurrency: executor.concurrency }, test, context).finally(executor.close);
  if (!signal.aborted) await finishRun(db, run.id);

  const changes = describeChanges(setups, await readSetups().catch(() => setups));
  if (changes.length > 0)
    await saveRunNote(db, run.id, `${note ?? run.note}\nWarning: during this run, ${changes.join(", and ")}.`.trim());
  return getRun(db, run.id);
}

function withCeiling(trials: readonly Trial[], { ceiling }: { ceiling: number }): Trial[] {
  return trials.map((trial) => ({ ...trial, measurement: trial.measurement && { ...trial.measurement, ceiling } }));
}

/** Resumes the interrupted run that is the same in every way, or else starts one. */
async function openRun({ db, log }: RunContext, mayResume: boolean, run: NewRun): Promise<RunRecord> {
  const earlier = mayResume ? await findUnfinishedRun(db, run) : undefined;
  if (earlier?.isSame) return getRun(db, earlier.run.id);
  if (earlier) {
    const changes = describeChanges(earlier.run.setups, run.setups).join(", and ") || "its flags have changed";
    log(`Starting a new run, and not resuming run ${earlier.run.id}: ${changes}.`);
  }
  return getRun(db, await createRun(db, run));
}

/** Plays the games that the run lacks, in order and several at once. */
async function playMissingGames(
  run: RunRecord,
  player: GamePlayer,
  test: SequentialTest | undefined,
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
    while (!stop.signal.aborted && waiting.length + running.size > 0 && !(test && verdictOf(run.games, test))) {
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
