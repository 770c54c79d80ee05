/** What a run's games add up to so far. */
import { outcomeOf, type Pair, type PairedDifference, pairedDifference, type TrialScore } from "./comparison";
import { rankSides } from "./ranking";

export interface PlayedGame {
  readonly name: string;
  readonly family: string;
  readonly par: number | null;
  /** A side each. Null for one that is still to be played. */
  readonly trials: readonly (TrialScore | null)[];
}

export interface Headline {
  readonly games: number;
  readonly played: number;
  /** Trials in which a side crashed, overran or gave no legal plan. */
  readonly failures: number;
  readonly meanScores: readonly number[];
  readonly headline: string;
}

/** The games of the first two sides. */
export function pairsOf(games: readonly PlayedGame[]): Pair[] {
  return games.flatMap(({ name, family, trials: [a, b] }) => (a && b ? [{ name, family, a, b }] : []));
}

/** The trials of each game that every side has played. */
export function trialsOf(games: readonly PlayedGame[]): TrialScore[][] {
  return games.flatMap(({ trials }) => (trials.every(Boolean) ? [trials.filter((trial) => trial !== null)] : []));
}

export function describeDifference({ difference, interval: [low, high] }: PairedDifference): string {
  const signed = (value: number): string => `${value > 0 ? "+" : ""}${value.toFixed(2)}`;
  return Number.isFinite(low) ? `${signed(difference)} (${signed(low)} to ${signed(high)})` : signed(difference);
}

export function headlineOf(games: readonly PlayedGame[]): Headline {
  const played = games.filter(({ trials }) => trials.every(Boolean));
  const rows = trialsOf(played);
  const meanScores = (rows[0] ?? []).map(
    (_, side) => rows.reduce((sum, row) => sum + (row[side]?.score ?? 0), 0) / rows.length,
  );
  const failures = rows.flat().filter(({ fault }) => fault).length;
  return { games: games.length, played: played.length, failures, meanScores, headline: describe(played, meanScores) };
}

function describe(played: readonly PlayedGame[], meanScores: readonly number[]): string {
  const [mean] = meanScores;
  if (mean === undefined) return "no result yet";
  if (meanScores.length > 2) {
    const standings = rankSides(trialsOf(played), meanScores.length);
    return `by rank points: ${standings.map(({ side, share }) => `${side} ${(100 * share).toFixed(0)}%`).join(", ")}`;
  }
  if (meanScores.length === 2) {
    const pairs = pairsOf(played);
    const difference = describeDifference(pairedDifference(pairs.map(({ a, b }) => a.score - b.score)));
    const outcomes = pairs.map(outcomeOf);
    const [wins, losses] = [1, -1].map((outcome) => outcomes.filter((each) => each === outcome).length);
    return `A - B = ${difference}; A won ${wins} and lost ${losses}`;
  }
  const par = played.reduce((sum, game) => sum + (game.par ?? Number.NaN), 0) / played.length;
  return `mean score ${mean.toFixed(2)}${par ? `, ${((100 * mean) / par).toFixed(1)}% of par` : ""}`;
}
