/** What a comparison comes to, in the words that the command and the dashboard both use. */
import {
  computeLead,
  listPairs,
  type MatchSummary,
  type Measure,
  type PairedDifference,
  type PlayedGame,
  runSequentialTest,
  type Verdict,
} from "./comparison";

export interface SequentialTest {
  /** The test is on the mean of A - B in points, or of 1 for a win and -1 for a loss. */
  readonly by: Measure;
  /** The least mean that it must find. */
  readonly margin: number;
}

export interface SequentialResult extends SequentialTest {
  readonly verdict: Verdict | "undecided";
  /** A test that stops early stops at a moment that favours its verdict, so the intervals overstate the difference. */
  readonly hasStoppedEarly: boolean;
}

/** The sequential test's first verdict on the games in their order, however they happened to finish. */
export function findVerdict(games: readonly PlayedGame[], { by, margin }: SequentialTest): Verdict | undefined {
  const firstGap = games.findIndex(({ trials }) => !trials.every(Boolean));
  const pairs = listPairs(firstGap < 0 ? games : games.slice(0, firstGap));
  const leads = pairs.map((pair) => computeLead(pair, by));
  return runSequentialTest(leads, margin)?.verdict;
}

/** Null for a run with no sequential test. */
export function findSequentialResult(run: {
  readonly games: readonly PlayedGame[];
  readonly settings: Readonly<Record<string, unknown>>;
}): SequentialResult | null {
  const { margin } = run.settings;
  if (typeof margin !== "number") return null;
  const test = { margin, by: run.settings.by === "wins" ? "wins" : "score" } as const;
  const verdict = findVerdict(run.games, test);
  const hasStoppedEarly = verdict !== undefined && listPairs(run.games).length < run.games.length;
  return { ...test, verdict: verdict ?? "undecided", hasStoppedEarly };
}

export function describeDifference({ difference, interval: [low, high] }: PairedDifference): string {
  const signed = (value: number): string => `${value > 0 ? "+" : ""}${value.toFixed(2)}`;
  return Number.isFinite(low) ? `${signed(difference)} (${signed(low)} to ${signed(high)})` : signed(difference);
}

/** Which side is ahead by the whole of a measure's 95% interval. */
export function findWinner(match: MatchSummary, by: Measure): "a" | "b" | "undecided" {
  const [low, high] = by === "wins" ? match.winRateInterval : match.interval;
  const level = by === "wins" ? 0.5 : 0;
  return low > level ? "a" : high < level ? "b" : "undecided";
}

export function describeWinRate({ winRate, winRateInterval }: MatchSummary): string {
  const [rate, low, high] = [winRate ?? 0, ...winRateInterval].map((share) => `${(100 * share).toFixed(0)}%`);
  return winRate === null ? "all tied" : `${rate} (${low} to ${high})`;
}

/** One sentence for each measure. A run with a sequential test has only that test's verdict: any other would ignore how it stopped. */
export function describeVerdict(
  match: MatchSummary,
  sequential: SequentialResult | null,
  [a, b]: readonly string[],
): string[] {
  const margin = sequential?.margin ?? 0;
  const words = {
    score: {
      a: `${a} scores more than ${b}.`,
      b: `${b} scores more than ${a}.`,
      neither: `Neither ${a} nor ${b} scores ${margin} a game more than the other.`,
      undecided: `These games do not show whether ${a} or ${b} scores more.`,
    },
    wins: {
      a: `${a} wins more games than ${b}.`,
      b: `${b} wins more games than ${a}.`,
      neither: `Neither ${a} nor ${b} wins ${Math.round(100 * margin)} more games in 100 than it loses.`,
      undecided: `These games do not show whether ${a} or ${b} wins more often.`,
    },
  };
  if (!sequential) return [words.wins[findWinner(match, "wins")], words.score[findWinner(match, "score")]];
  const caution =
    "The test stopped early, so the intervals overstate the difference. To measure a gain, play a fixed number of other games.";
  return [
    `Sequential test: ${words[sequential.by][sequential.verdict]}`,
    ...(sequential.hasStoppedEarly ? [caution] : []),
  ];
}
