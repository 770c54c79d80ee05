/** Whether one side is better than another, from their scores on the same games. */
import { compareScores, PLAN_LENGTH } from "@slalom/sim";
import tQuantile from "@stdlib/stats-base-dists-t-quantile";

export interface PairedDifference {
  readonly games: number;
  /** The mean of A - B, and its 95% interval. Under two games the interval has no ends. */
  readonly difference: number;
  readonly interval: readonly [number, number];
}

/** What a comparison needs of a trial. */
export interface TrialScore {
  readonly score: number;
  readonly pointSteps: readonly number[];
  readonly fault?: string | null;
}

export interface Pair {
  readonly name: string;
  readonly family: string;
  readonly a: TrialScore;
  readonly b: TrialScore;
}

export interface MatchSummary extends PairedDifference {
  readonly meanA: number;
  readonly meanB: number;
  /** For A, by the contest's own tie-break. */
  readonly wins: number;
  readonly ties: number;
  readonly losses: number;
  /** A's share of the games that were not tied, and its 95% interval. Null, and 0 to 1, where all were. */
  readonly winRate: number | null;
  readonly winRateInterval: readonly [number, number];
}

export interface Comparison extends MatchSummary {
  readonly families: Readonly<Record<string, MatchSummary>>;
  readonly largest: readonly { name: string; a: number; b: number }[];
}

export type Verdict = "a" | "b" | "neither";

const LARGEST_GAMES = 5;
/** The normal distribution's 97.5th percentile. */
const Z = 1.959964;
/** The sequential test's chances of naming a winner between equals, and of missing a true gain of `margin`. */
const FALSE_WINNER = 0.05;
const MISSED_GAIN = 0.05;
/** Most differences are 0, so fewer games say too little about the rare large ones. */
const FEWEST_GAMES = 20;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** The sum of squares about `centre`. Scores are whole numbers, so no spread at all counts as one point in one game. */
function squaresAbout(centre: number, count: number, total: number, squares: number): number {
  return Math.max(1, squares - 2 * centre * total + count * centre * centre);
}

/** Student's t interval. */
export function pairedDifference(differences: readonly number[]): PairedDifference {
  const games = differences.length;
  const difference = games > 0 ? sum(differences) / games : 0;
  const squares = squaresAbout(difference, games, sum(differences), sum(differences.map((each) => each * each)));
  const half = games < 2 ? Infinity : tQuantile(0.975, games - 1) * Math.sqrt(squares / (games - 1) / games);
  return { games, difference, interval: [difference - half, difference + half] };
}

/** Wilson's score interval. */
export function winRateOf(wins: number, losses: number): Pick<MatchSummary, "winRate" | "winRateInterval"> {
  const games = wins + losses;
  if (games === 0) return { winRate: null, winRateInterval: [0, 1] };
  const centre = (wins + Z ** 2 / 2) / (games + Z ** 2);
  const half = (Z * Math.sqrt((wins * losses) / games + Z ** 2 / 4)) / (games + Z ** 2);
  return { winRate: wins / games, winRateInterval: [Math.max(0, centre - half), Math.min(1, centre + half)] };
}

/** 1 where A wins in the contest's order, -1 where B does, and 0 for a tie. */
export function outcomeOf({ a, b }: Pick<Pair, "a" | "b">): number {
  return Math.sign(compareScores(scoresOf(b), scoresOf(a)));
}

/**
 * Two sequential probability ratio tests, of a mean of 0 against +`margin` and against -`margin`, each with the
 * variance fitted under its own hypothesis. Returns the first verdict, or nothing while more games are needed.
 */
export function sequentialVerdict(
  differences: Iterable<number>,
  margin: number,
): { verdict: Verdict; games: number } | undefined {
  // A third of the chance of a false winner goes to each side, and a third to the larger gain that is tried below.
  const accept = Math.log((1 - MISSED_GAIN) / (FALSE_WINNER / 3));
  const reject = Math.log(MISSED_GAIN / (1 - FALSE_WINNER / 2));
  let [games, total, squares] = [0, 0, 0];
  const logRatio = (mean: number): number =>
    (games / 2) * Math.log(squaresAbout(0, games, total, squares) / squaresAbout(mean, games, total, squares));

  for (const difference of differences) {
    [games, total, squares] = [games + 1, total + difference, squares + difference * difference];
    if (games < FEWEST_GAMES) continue;
    // The evidence against a gain of just `margin` is weak when the true gain is far larger, so that is tried too.
    const gain = Math.max(margin, Math.abs(total) / games / 2);
    if (logRatio(Math.sign(total) * gain) >= accept) return { verdict: total > 0 ? "a" : "b", games };
    if (Math.max(logRatio(margin), logRatio(-margin)) <= reject) return { verdict: "neither", games };
  }
  return undefined;
}

export function comparePairs(pairs: readonly Pair[]): Comparison {
  const families = [...new Set(pairs.map(({ family }) => family))];
  const gap = ({ a, b }: Pair): number => Math.abs(a.score - b.score);
  return {
    ...summariseMatch(pairs),
    families: Object.fromEntries(
      families.map((name) => [name, summariseMatch(pairs.filter(({ family }) => family === name))]),
    ),
    largest: pairs
      .filter(gap)
      .sort((x, y) => gap(y) - gap(x))
      .slice(0, LARGEST_GAMES)
      .map(({ name, a, b }) => ({ name, a: a.score, b: b.score })),
  };
}

function summariseMatch(pairs: readonly Pair[]): MatchSummary {
  const outcomes = pairs.map(outcomeOf);
  const count = (outcome: number): number => outcomes.filter((each) => each === outcome).length;
  return {
    ...pairedDifference(pairs.map(({ a, b }) => a.score - b.score)),
    meanA: sum(pairs.map(({ a }) => a.score)) / pairs.length,
    meanB: sum(pairs.map(({ b }) => b.score)) / pairs.length,
    wins: count(1),
    ties: count(0),
    losses: count(-1),
    ...winRateOf(count(1), count(-1)),
  };
}

/** The score after each step, from the step of each point. */
function scoresOf({ pointSteps }: TrialScore): number[] {
  const scores = new Array<number>(PLAN_LENGTH).fill(0);
  for (const [i, step] of pointSteps.entries()) scores.fill(i + 1, step - 1);
  return scores;
}
