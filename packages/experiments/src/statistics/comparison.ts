/** Whether one side is better than another, from their scores on the same games. */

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
  readonly detail?: string | null;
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

export const MEASURES = ["score", "wins"] as const;
export type Measure = (typeof MEASURES)[number];

export type Verdict = "a" | "b" | "neither";

const LARGEST_GAMES = 5;
/** The normal distribution's 97.5th percentile. */
const Z = 1.959964;
/** The same percentile of Student's t distribution, with 1 to 9 degrees of freedom. */
const CRITICAL_T = [12.706205, 4.302653, 3.182446, 2.776445, 2.570582, 2.446912, 2.364624, 2.306004, 2.262157];
/** The sequential test's chances of naming a winner between equals, and of missing a true gain of `margin`. */
const FALSE_WINNER = 0.05;
const MISSED_GAIN = 0.05;
/** Most differences are 0, so fewer games say too little about the rare large ones. */
const FEWEST_GAMES = 20;

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/**
 * The sum of squares about `centre`. Results come in steps of `unit`, such as one point, so no spread at all counts as
 * one step in one game.
 */
function sumSquaresAbout(centre: number, count: number, total: number, squares: number, unit = 1): number {
  return Math.max(unit * unit, squares - 2 * centre * total + count * centre * centre);
}

/** Beyond the table, the series of Abramowitz and Stegun, 26.7.5, which is within 0.00001 there. */
function computeCriticalT(degrees: number): number {
  const terms = [
    Z,
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
    (79 * Z ** 9 + 776 * Z ** 7 + 1482 * Z ** 5 - 1920 * Z ** 3 - 945 * Z) / 92160,
  ];
  return CRITICAL_T[degrees - 1] ?? terms.reduceRight((rest, term) => term + rest / degrees, 0);
}

/** Student's t interval. */
export function estimatePairedDifference(differences: readonly number[], unit = 1): PairedDifference {
  const games = differences.length;
  const difference = games > 0 ? sum(differences) / games : 0;
  const squares = sumSquaresAbout(
    difference,
    games,
    sum(differences),
    sum(differences.map((each) => each * each)),
    unit,
  );
  const half = games < 2 ? Infinity : computeCriticalT(games - 1) * Math.sqrt(squares / (games - 1) / games);
  return { games, difference, interval: [difference - half, difference + half] };
}

/** Wilson's score interval. */
export function computeWinRate(wins: number, losses: number): Pick<MatchSummary, "winRate" | "winRateInterval"> {
  const games = wins + losses;
  if (games === 0) return { winRate: null, winRateInterval: [0, 1] };
  const centre = (wins + Z ** 2 / 2) / (games + Z ** 2);
  const half = (Z * Math.sqrt((wins * losses) / games + Z ** 2 / 4)) / (games + Z ** 2);
  return { winRate: wins / games, winRateInterval: [Math.max(0, centre - half), Math.min(1, centre + half)] };
}

/**
 * 1 where A wins in the contest's order, -1 where B does, and 0 for a tie. Between equal scores the earlier last point
 * wins, then the earlier point before that, and so on, for up to `depth` points.
 */
export function decideOutcome({ a, b }: Pick<Pair, "a" | "b">, depth = a.pointSteps.length): number {
  let lead = a.score - b.score;
  for (let back = 1; lead === 0 && back <= depth; back++)
    lead = (b.pointSteps.at(-back) ?? 0) - (a.pointSteps.at(-back) ?? 0);
  return Math.sign(lead);
}

/** A's lead in one game: in points, or 1 for a win and -1 for a loss. */
export function computeLead(pair: Pick<Pair, "a" | "b">, by: Measure): number {
  return by === "wins" ? decideOutcome(pair) : pair.a.score - pair.b.score;
}

/**
 * Two sequential probability ratio tests, of a mean of 0 against +`margin` and against -`margin`, each with the
 * variance fitted under its own hypothesis. Returns the first verdict, or nothing while more games are needed.
 */
export function runSequentialTest(
  differences: Iterable<number>,
  margin: number,
): { verdict: Verdict; games: number } | undefined {
  // A third of the chance of a false winner goes to each side, and a third to the larger gain that is tried below.
  const accept = Math.log((1 - MISSED_GAIN) / (FALSE_WINNER / 3));
  const reject = Math.log(MISSED_GAIN / (1 - FALSE_WINNER / 2));
  let games = 0;
  let total = 0;
  let squares = 0;
  const logRatio = (mean: number): number =>
    (games / 2) * Math.log(sumSquaresAbout(0, games, total, squares) / sumSquaresAbout(mean, games, total, squares));

  for (const difference of differences) {
    games++;
    total += difference;
    squares += difference * difference;
    if (games < FEWEST_GAMES) continue;
    // The evidence against a gain of just `margin` is weak when the true gain is far larger, so that is tried too.
    const gain = Math.max(margin, Math.abs(total) / games / 2);
    if (logRatio(Math.sign(total) * gain) >= accept) return { verdict: total > 0 ? "a" : "b", games };
    if (Math.max(logRatio(margin), logRatio(-margin)) <= reject) return { verdict: "neither", games };
  }
  return undefined;
}

/** A summary for each family of games, by the family's name. */
export function summariseFamilies<Row extends { family: string }, Summary>(
  rows: readonly Row[],
  summarise: (rows: Row[]) => Summary,
): Record<string, Summary> {
  const names = [...new Set(rows.map(({ family }) => family))];
  return Object.fromEntries(names.map((name) => [name, summarise(rows.filter(({ family }) => family === name))]));
}

export function comparePairs(pairs: readonly Pair[]): Comparison {
  const gap = ({ a, b }: Pair): number => Math.abs(a.score - b.score);
  return {
    ...summariseMatch(pairs),
    families: summariseFamilies(pairs, summariseMatch),
    largest: pairs
      .filter(gap)
      .sort((x, y) => gap(y) - gap(x))
      .slice(0, LARGEST_GAMES)
      .map(({ name, a, b }) => ({ name, a: a.score, b: b.score })),
  };
}

export function summariseMatch(pairs: readonly Pair[]): MatchSummary {
  const outcomes = pairs.map((pair) => decideOutcome(pair));
  const count = (outcome: number): number => outcomes.filter((each) => each === outcome).length;
  return {
    ...estimatePairedDifference(pairs.map(({ a, b }) => a.score - b.score)),
    meanA: sum(pairs.map(({ a }) => a.score)) / pairs.length,
    meanB: sum(pairs.map(({ b }) => b.score)) / pairs.length,
    wins: count(1),
    ties: count(0),
    losses: count(-1),
    ...computeWinRate(count(1), count(-1)),
  };
}

/** A game of a run, as far as the statistics need it. */
export interface PlayedGame {
  readonly name: string;
  readonly family: string;
  readonly par: number | null;
  /** One for each side, or null where that side has not played the game yet. */
  readonly trials: readonly (TrialScore | null)[];
}

/** The games that two sides have both played. */
export function listPairs(games: readonly PlayedGame[], sideA = 0, sideB = 1): Pair[] {
  return games.flatMap(({ name, family, trials: { [sideA]: a, [sideB]: b } }) =>
    a && b ? [{ name, family, a, b }] : [],
  );
}

/** The trials of each game that every side has played. */
export function listPlayedTrials(games: readonly PlayedGame[]): TrialScore[][] {
  return games.flatMap(({ trials }) => (trials.every(Boolean) ? [trials.filter((trial) => trial !== null)] : []));
}
