/** Runs `bench`, `compare` or `rematch`, in which every side plays every game. */
import { hashTargets, type Measurement, type RunGame, readEstimates, type StoredRun } from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { parseGame } from "@slalom/sim";
import { estimateScore, findCeiling, getOwnBuild } from "@slalom/solver";
import { chooseGames, DEFAULT_SEED, type GameSource } from "./choose-games";
import { findRecordScore } from "./records";
import { readRematch } from "./rematch";
import { type Budget, isLive, parseSides, type StoredSide } from "./sides";
import { MAX_SIDES, type SequentialTest, startSequentialTest, summariseRun } from "./statistics";
import { playStoredRun, type RunContext } from "./stored-run";

export interface Experiment extends GameSource, Partial<Budget> {
  readonly kind: "bench" | "compare" | "rematch";
  /** As the user wrote them. */
  readonly sides: readonly string[];
  /** Stands in for `games` where no other source is given. */
  readonly defaultGames?: string;
  readonly test?: SequentialTest;
  /** Whether a bench works out each game's ceiling, and its estimate. Both take far longer than a quick planner. */
  readonly ceiling?: boolean;
  readonly estimate?: boolean;
}

/** A plan is good once it has this share of the reference score. */
const GOOD_SHARE = 0.9;
/** The headline reads every game, so it is renewed only this many times in a run. */
const HEADLINES = 100;

export async function runExperiment(experiment: Experiment, context: RunContext): Promise<StoredRun> {
  const { kind, seed = DEFAULT_SEED, test, ceiling, estimate, lost } = experiment;
  const { db } = context;
  if (experiment.sides.length > MAX_SIDES) throw new InputError(`a run takes at most ${MAX_SIDES} sides`);
  if (test && experiment.sides.length > 2) throw new InputError("the sequential test takes two sides");
  const { sides, budget } = await parseSides(db, experiment.sides, experiment);
  const stored = sides.filter((side): side is StoredSide => !isLive(side));
  const rematch = kind === "rematch" ? await readRematch(db, experiment) : undefined;
  const games = rematch?.games ?? (await chooseGames(db, experiment, experiment.defaultGames, stored[0]?.run));
  for (const { run, find } of stored) {
    const unplayed = games.find(({ targets, seed }) => !find(hashTargets(targets), seed));
    if (unplayed) throw new InputError(`run ${run.id} has not played the game ${JSON.stringify(unplayed.name)}`);
  }

  const estimates = estimate ? await readEstimates(db, getOwnBuild().version) : undefined;
  const measure = async (measurement: Measurement, index: number): Promise<Measurement> => {
    const { par, targets } = games[index] as RunGame;
    const game = parseGame(targets);
    const reference = (par ?? (estimates && (estimates.get(hashTargets(targets)) ?? estimateScore(game)))) || null;
    const { improvements = [] } = measurement;
    // Records only ever rise, so the timings of plans below the game's record are dropped.
    const leastScore = Math.min(improvements.at(-1)?.score ?? 0, findRecordScore(targets) ?? Infinity);
    return {
      ...measurement,
      reference,
      goodPlanMs: improvements.find(({ score }) => score > GOOD_SHARE * (reference ?? Infinity))?.ms ?? null,
      improvements: improvements.filter(({ score }) => score >= leastScore),
      ceiling: ceiling ? (await findCeiling(game)).ceiling : undefined,
    };
  };

  const settings = { ...budget, seed, ceiling, estimate, lost, ...test };
  const plan = { kind, games, sides, settings, contest: rematch?.contest, ...(kind === "bench" && { measure }) };
  return playStoredRun(plan, context, async (run, playJobs) => {
    const jobs = games.map((_, index) => ({ index, slots: [...sides.keys()] }));
    const progress = context.showProgress(games.length, summariseRun(run).played);
    let headline = "";
    const report = (played: number): void => {
      if (played % Math.ceil(games.length / HEADLINES) === 0) headline = summariseRun(run).headline;
      progress.update(played, played < games.length ? headline : "");
    };
    const decide = test && startSequentialTest(run.games, test);
    await playJobs(jobs, report, decide && (() => decide().verdict !== "undecided")).finally(() => progress.stop());
    return true;
  });
}
