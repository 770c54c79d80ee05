/** What a comparison comes to, in the words that the command and the dashboard both use. */
import { type MatchSummary, outcomeOf, sequentialVerdict, type Verdict } from "./comparison";
import { type PlayedGame, pairsOf } from "./headline";

export interface SequentialTest {
  /** The test is on the mean of A - B in points, or of 1 for a win and -1 for a loss. */
  readonly by: "score" | "wins";
  /** The least mean that it must find. */
  readonly margin: number;
}

export interface SequentialResult extends SequentialTest {
  readonly verdict: Verdict | "undecided";
  /** It then stopped at a moment that favours its verdict, so the intervals are too narrow, and flatter a winner. */
  readonly hasStoppedEarly: boolean;
}

/** The sequential test's first verdict on the games in their order, however they happened to finish. */
export function verdictOf(games: readonly PlayedGame[], { by, margin }: SequentialTest): Verdict | undefined {
  const firstGap = games.findIndex(({ trials }) => !trials.every(Boolean));
  const pairs = pairsOf(firstGap < 0 ? games : games.slice(0, firstGap));
  return sequentialVerdict(
    pairs.map((pair) => (by === "wins" ? outcomeOf(pair) : pair.a.score - pair.b.score)),
    margin,
  )?.verdict;
}

/** Null for a run with no sequential test. */
export function sequentialResultOf(run: {
  readonly games: readonly PlayedGame[];
  readonly settings: Readonly<Record<string, unknown>>;
}): SequentialResult | null {
  const { margin } = run.settings;
  if (typeof margin !== "number") return null;
  const test = { margin, by: run.settings.by === "wins" ? "wins" : "score" } as const;
  const verdict = verdictOf(run.games, test);
  const hasStoppedEarly = verdict !== undefined && pairsOf(run.games).length < run.games.length;
  return { ...test, verdict: verdict ?? "undecided", hasStoppedEarly };
}

export function describeWinRate({ winRate, winRateInterval }: MatchSummary): string {
  const [rate, low, high] = [winRate ?? 0, ...winRateInterval].map((share) => `${(100 * share).toFixed(0)}%`);
  return winRate === null ? "all tied" : `${rate} (${low} to ${high})`;
}

/** A sentence each. A run with a sequential test has only that test's verdict: any other would ignore how it stopped. */
export function describeVerdict(match: MatchSummary, sequential: SequentialResult | null): string[] {
  const margin = sequential?.margin ?? 0;
  const words = {
    score: {
      a: "A scores more.",
      b: "B scores more.",
      neither: `Neither scores ${margin} a game more than the other.`,
      undecided: "These games do not tell the scores apart.",
    },
    wins: {
      a: "A wins more games.",
      b: "B wins more games.",
      neither: `Neither wins ${Math.round(100 * margin)} more games in 100 than it loses.`,
      undecided: "These games do not tell who wins more.",
    },
  };
  if (!sequential) {
    const sideOf = ([low, high]: readonly [number, number], level: number): "a" | "b" | "undecided" =>
      low > level ? "a" : high < level ? "b" : "undecided";
    return [words.wins[sideOf(match.winRateInterval, 0.5)], words.score[sideOf(match.interval, 0)]];
  }
  const caution =
    "It stopped early, so the intervals flatter the verdict. For the size of a gain, play a fixed number of other games.";
  return [
    `Sequential test: ${words[sequential.by][sequential.verdict]}`,
    ...(sequential.hasStoppedEarly ? [caution] : []),
  ];
}
