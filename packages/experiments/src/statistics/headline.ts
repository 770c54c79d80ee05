/** What a run's games add up to so far. Like `statistics.ts`, this can run in a browser. */
import {
  type Pair,
  type PairedDifference,
  pairedDifference,
  sequentialVerdict,
  type TrialScore,
  type Verdict,
} from "./comparison";

export interface PlayedGame {
  readonly name: string;
  readonly family: string;
  readonly par: number | null;
  /** A side each. Null for one that is still to be played. */
  readonly trials: readonly (TrialScore | null)[];
}

export function pairsOf(games: readonly PlayedGame[]): Pair[] {
  return games.flatMap(({ name, family, trials: [a, b] }) => (a && b ? [{ name, family, a, b }] : []));
}

/** The sequential test's first verdict on the games in their order, however they happened to finish. */
export function verdictOf(games: readonly PlayedGame[], margin: number): Verdict | undefined {
  const firstGap = games.findIndex(({ trials }) => !trials.every(Boolean));
  return sequentialVerdict(differencesOf(firstGap < 0 ? games : games.slice(0, firstGap)), margin)?.verdict;
}

export function describeDifference({ difference, interval: [low, high] }: PairedDifference): string {
  const signed = (value: number): string => `${value > 0 ? "+" : ""}${value.toFixed(2)}`;
  return Number.isFinite(low) ? `${signed(difference)} (${signed(low)} to ${signed(high)})` : signed(difference);
}

export function headlineOf(games: readonly PlayedGame[]): { games: number; played: number; headline: string } {
  const played = games.filter(({ trials }) => trials.every(Boolean));
  const counts = { games: games.length, played: played.length };
  if (played.length === 0) return { ...counts, headline: "no result yet" };
  if (played[0]?.trials.length === 2)
    return { ...counts, headline: `A - B = ${describeDifference(pairedDifference(differencesOf(played)))}` };

  const total = played.reduce((sum, { trials }) => sum + (trials[0]?.score ?? 0), 0);
  const par = played.reduce((sum, game) => sum + (game.par ?? Number.NaN), 0);
  return {
    ...counts,
    headline: `mean score ${(total / played.length).toFixed(2)}${par ? `, ${((100 * total) / par).toFixed(1)}% of par` : ""}`,
  };
}

function differencesOf(games: readonly PlayedGame[]): number[] {
  return pairsOf(games).map(({ a, b }) => a.score - b.score);
}
