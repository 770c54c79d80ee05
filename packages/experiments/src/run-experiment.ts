/** Runs `bench` or `compare`, storing each game as it arrives, so that the same command can resume the run. */
import {
  type Database,
  getRun,
  getRunGame,
  hashTargets,
  makeTrialFinder,
  type RunGame,
  type RunRecord,
  saveTrials,
  type Trial,
} from "@slalom/db";
import { formatCount, InputError, parseGame } from "@slalom/sim";
import { findCeiling } from "@slalom/solver";
import { chooseGames, type GameSource } from "./choose-games";
import type { Executor } from "./executors";
import { type BudgetChoice, parseSides, readSetup, type Side, type StoredSide } from "./sides";
import { computeHeadline, findVerdict, MAX_SIDES, type SequentialTest } from "./statistics";
import { playStoredRun, type RunChoice, type RunContext, runJobs, takeTurns } from "./stored-run";

export interface Experiment extends GameSource, BudgetChoice, RunChoice {
  readonly kind: "bench" | "compare";
  /** As the user wrote them. */
  readonly sides: readonly string[];
  /** Stands in for `games` where no other source is given. */
  readonly defaultGames: string;
  readonly test?: SequentialTest;
  /** Also works out each game's ceiling. */
  readonly ceiling?: boolean;
}

/** Reads a stored trial with its plan. Plans are large, so each is read only when it is needed. */
type TrialReader = () => Promise<Trial>;

export async function runExperiment(experiment: Experiment, context: RunContext): Promise<RunRecord> {
  const { kind, seed, test, ceiling } = experiment;
  const { db, log } = context;
  if (experiment.sides.length > MAX_SIDES) throw new InputError(`a run takes at most ${MAX_SIDES} sides`);
  if (test && experiment.sides.length > 2) throw new InputError("the sequential test takes two sides");
  const { sides, budget } = await parseSides(db, experiment.sides, experiment, log);
  const storedSides = sides.filter((side) => side.kind === "stored");
  const liveSides = sides.filter((side) => side.kind !== "stored");
  // This refuses a stored side that does not exist, before any game is looked up in it.
  for (const side of storedSides) await readSetup(db, side);
  const games = await chooseGames(db, experiment, experiment.defaultGames, storedSides[0]);
  const trialReaders = new Map<Side, TrialReader[]>();
  for (const side of storedSides) trialReaders.set(side, await findStoredTrials(db, side, games));

  const playGame = async (executor: Executor, index: number, signal: AbortSignal): Promise<Trial[]> => {
    const game = games[index] as RunGame;
    const order = takeTurns(liveSides, index);
    const reference = kind === "bench" ? (game.par ?? "estimate") : null;
    const job = { game: parseGame(game.targets), seed: game.seed, sides: order, reference } as const;
    const played = order.length > 0 ? await executor.play(job, signal) : [];
    const bySide = sides.map((side) =>
      side.kind === "stored" ? trialReaders.get(side)?.[index]?.() : played[order.indexOf(side)],
    );
    const trials = (await Promise.all(bySide)).filter((trial) => trial !== undefined);
    if (kind !== "bench" || signal.aborted) return trials;
    return Promise.all(trials.map((trial) => completeMeasurement(trial, game, ceiling)));
  };

  const settings = { ...budget, seed, ceiling, ...test, startUp: experiment.startUp };
  return playStoredRun({ ...experiment, games, sides, settings }, context, async (run, executor) => {
    const missing = run.games.filter(({ trials }) => !trials.every(Boolean));
    let played = games.length - missing.length;
    if (played > 0) log(`Resuming run ${run.id} after ${played} of ${formatCount(games.length, "game")}.`);
    const progress = context.showProgress(games.length, played);
    const jobs = missing.map((game) => async (signal: AbortSignal) => {
      const trials = await playGame(executor, game.index, signal);
      if (signal.aborted) return;
      await saveTrials(db, run.id, game.index, trials);
      game.trials = trials;
      progress.update(++played, computeHeadline(run).headline);
    });
    const isSettled = (): boolean => test !== undefined && findVerdict(run.games, test) !== undefined;
    await runJobs(jobs, executor, context.signal, isSettled).finally(() => progress.stop());
  });
}

/** A reader for each game. Throws unless the stored side has played every one of the games. */
async function findStoredTrials(db: Database, stored: StoredSide, games: readonly RunGame[]): Promise<TrialReader[]> {
  const { runId, side } = stored;
  const find = makeTrialFinder(await getRun(db, runId), side);
  return games.map(({ name, targets, seed }) => {
    const match = find(hashTargets(targets), seed);
    if (!match) throw new InputError(`run ${runId} has not played the game ${JSON.stringify(name)}`);
    return async () => ({ ...match.trial, plan: (await getRunGame(db, runId, match.index)).plans[side] ?? null });
  });
}

/** Adds the ceiling. Records only ever rise, so the timings of plans below the game's record are dropped. */
async function completeMeasurement(trial: Trial, { targets }: RunGame, hasCeiling = false): Promise<Trial> {
  if (!trial.measurement) return trial;
  const { findRecordScore } = await import("./records");
  const leastScore = Math.min(trial.score, findRecordScore(targets) ?? Infinity);
  const improvements = trial.measurement.improvements?.filter(({ score }) => score >= leastScore);
  const ceiling = hasCeiling ? (await findCeiling(parseGame(targets))).ceiling : trial.measurement.ceiling;
  return { ...trial, measurement: { ...trial.measurement, improvements, ceiling } };
}
