/** Runs `bench`, `compare` or `rematch`, in which every side plays every game. */
import {
  type Database,
  getRunGame,
  getStandings,
  hashTargets,
  type Measurement,
  makeTrialFinder,
  type RematchContest,
  type RunGame,
  readEstimates,
  resolveContest,
  type StoredRun,
  type Trial,
} from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { parseGame } from "@slalom/sim";
import { estimateScore, findCeiling } from "@slalom/solver";
import { chooseGames, DEFAULT_SEED, type GameSource, parseGameCount, usesContest } from "./choose-games";
import type { Attempt } from "./game-player";
import { findRecordScore } from "./records";
import { type Budget, isLive, type LiveSide, parseSides, type StoredSide } from "./sides";
import { computeHeadline, MAX_LISTED_GAMES, MAX_SIDES, type SequentialTest, startSequentialTest } from "./statistics";
import { playStoredRun, type RunChoice, type RunContext } from "./stored-run";

export interface Experiment extends GameSource, Partial<Budget>, RunChoice {
  readonly kind: "bench" | "compare" | "rematch";
  /** As the user wrote them. */
  readonly sides: readonly string[];
  /** Stands in for `games` where no other source is given. */
  readonly defaultGames: string;
  readonly test?: SequentialTest;
  /** In a bench, these also work out each game's ceiling, and its estimate even in a long run. */
  readonly ceiling?: boolean;
  readonly estimate?: boolean;
}

/** A plan is good once it has this share of the reference score. */
const GOOD_SHARE = 0.9;
/** The headline reads every game, so it is renewed at most this often. */
const HEADLINE_MS = 1000;

export async function runExperiment(experiment: Experiment, context: RunContext): Promise<StoredRun> {
  const { kind, seed = DEFAULT_SEED, test, ceiling, estimate, lost, startUp } = experiment;
  const { db } = context;
  if (experiment.sides.length > MAX_SIDES) throw new InputError(`a run takes at most ${MAX_SIDES} sides`);
  if (test && experiment.sides.length > 2) throw new InputError("the sequential test takes two sides");
  const { sides, budget } = await parseSides(db, experiment.sides, experiment);
  const contest = kind === "rematch" ? await readRematchContest(db, experiment.contest) : undefined;
  const source = contest ? { ...experiment, contest: `${contest.id}` } : experiment;
  const stored = sides.find((side): side is StoredSide => !isLive(side));
  const count = parseGameCount(source);
  const games =
    stored && !usesContest(source) && (count || source.games === undefined)
      ? await readRunGames(db, stored.run, count)
      : await chooseGames(db, source, experiment.defaultGames, kind === "rematch");
  const live = sides.flatMap((side, slot): [number, LiveSide][] => (isLive(side) ? [[slot, side]] : []));
  const copies = sides.flatMap((side, slot) => (isLive(side) ? [] : [{ slot, read: openStoredSide(db, side, games) }]));

  const settings = { ...budget, seed, ceiling, estimate, lost, ...test, startUp };
  return playStoredRun({ ...experiment, games, sides, settings, contest }, context, async (player) => {
    const { run } = player;
    // An estimate takes far longer than a quick planner. A long report lists no game, so it does without them.
    const hasEstimates = kind === "bench" && (estimate || games.length <= MAX_LISTED_GAMES);
    const estimates = hasEstimates ? await readEstimates(db, run.version) : undefined;
    const missing = run.games.filter(({ trials }) => !trials.every(Boolean));
    let played = games.length - missing.length;
    let headline = { text: "", at: 0 };
    const progress = context.showProgress(games.length, played);
    const jobs = missing.map(({ index, key }) => async (signal: AbortSignal) => {
      const game = games[index] as RunGame;
      const reference = game.par ?? (estimates ? (estimates.get(key) ?? estimateScore(parseGame(game.targets))) : null);
      const trials: [number, Trial][] = [];
      for (const [slot, trial] of await player.play(index, live, signal)) {
        const measurement = kind === "bench" ? await measure(trial, game, reference || null, ceiling) : null;
        trials.push([slot, { ...trial, measurement }]);
      }
      for (const { slot, read } of copies) trials.push([slot, await read(index)]);
      await player.save(index, trials);
      if (performance.now() > headline.at + HEADLINE_MS)
        headline = { text: computeHeadline(run).headline, at: performance.now() };
      progress.update(++played, played < games.length ? headline.text : "");
    });
    const decide = test && startSequentialTest(run.games, test);
    await player.runJobs(jobs, decide && (() => decide().verdict !== "undecided")).finally(() => progress.stop());
    return true;
  });
}

async function readRematchContest(db: Database, which: string | undefined): Promise<RematchContest> {
  const { id, name, player } = await resolveContest(db, which);
  if (player === null)
    throw new InputError(`contest ${id} does not say which player is ours, so it has no result of ours to replace`);
  const { standings } = await getStandings(db, id);
  return {
    id,
    name,
    player,
    standings: standings.map(({ place, total, ...rest }) => ({ ...rest, total: `${total}` })),
  };
}

async function readRunGames(db: Database, run: StoredRun, count: number | undefined): Promise<RunGame[]> {
  const finished = run.games.filter(({ trials }) => trials.every(Boolean));
  if (finished.length < (count ?? 1)) throw new InputError(`run ${run.id} has only ${finished.length} finished games`);
  const games: RunGame[] = [];
  for (const { index } of finished.slice(0, count)) {
    const { trials, plans, played, ...game } = await getRunGame(db, run.id, index);
    games.push(game);
  }
  return games;
}

/** Throws unless the stored side has played all the games. Plans are large, so each is read only when it is needed. */
function openStoredSide(
  db: Database,
  { run, side }: StoredSide,
  games: readonly RunGame[],
): (index: number) => Promise<Trial> {
  const find = makeTrialFinder(run, side);
  const matches = games.map(({ name, targets, seed }) => {
    const match = find(hashTargets(targets), seed);
    if (!match) throw new InputError(`run ${run.id} has not played the game ${JSON.stringify(name)}`);
    return match;
  });
  return async (position) => {
    const { index, trial } = matches[position] as (typeof matches)[number];
    return { ...trial, plan: (await getRunGame(db, run.id, index)).plans[side] ?? null };
  };
}

/** Records only ever rise, so the timings of plans below the game's record are dropped. */
async function measure(
  { score, timings }: Pick<Trial, "score"> & Pick<Attempt, "timings">,
  { targets }: RunGame,
  reference: number | null,
  hasCeiling = false,
): Promise<Measurement> {
  const findTime = (least: number): number | null =>
    timings.improvements.find((plan) => plan.score > least)?.ms ?? null;
  const leastScore = Math.min(score, findRecordScore(targets) ?? Infinity);
  return {
    ...timings,
    reference,
    firstPlanMs: findTime(0),
    goodPlanMs: findTime(GOOD_SHARE * (reference ?? Infinity)),
    improvements: timings.improvements.filter((plan) => plan.score >= leastScore),
    ceiling: hasCeiling ? (await findCeiling(parseGame(targets))).ceiling : undefined,
  };
}
