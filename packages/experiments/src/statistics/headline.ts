/** What a run's games add up to so far, in one line. */
import type { RunRecord } from "@slalom/db";
import { listPairs, listPlayedTrials, sum, summariseMatch } from "./comparison";
import { rankSides } from "./ranking";
import { nameSides } from "./side-names";
import { summariseTuning } from "./tuning-summary";
import { describeDifference } from "./verdict";

export interface Headline {
  readonly games: number;
  /** The games that every side has played or, in a tuning run, that any candidate has. */
  readonly played: number;
  /** Only in a tuning run: the games of each stage, counted once for every candidate that played them. */
  readonly tuningGames?: { readonly search: number; readonly check: number };
  /** Trials in which a side crashed, overran or gave no legal plan. */
  readonly failures: number;
  /** Of each side. A tuning run has none. */
  readonly meanScores: readonly number[];
  readonly headline: string;
}

export function computeHeadline(run: RunRecord): Headline {
  const games = run.games.length;
  const failures = sum(run.games.map(({ trials }) => trials.filter((trial) => trial?.fault).length));
  if (run.kind === "tune") {
    const played = run.games.filter(({ trials }) => trials.some(Boolean)).length;
    const { headline, gamesPlayed: search, searchGames } = summariseTuning(run);
    const check = sum(run.games.slice(searchGames).map(({ trials }) => trials.filter(Boolean).length));
    return { games, played, tuningGames: { search, check }, failures, meanScores: [], headline };
  }
  const rows = listPlayedTrials(run.games);
  const meanScores = (rows[0] ?? []).map((_, side) => sum(rows.map((row) => row[side]?.score ?? 0)) / rows.length);
  return { games, played: rows.length, failures, meanScores, headline: describe(run, meanScores[0]) };
}

function describe({ games, sides }: RunRecord, meanScore: number | undefined): string {
  if (meanScore === undefined) return "no result yet";
  const names = nameSides(sides);
  if (sides.length > 2) {
    const shares = rankSides(games, names).map(({ name, share }) => `${name} ${(100 * share).toFixed(0)}%`);
    return `by rank points: ${shares.join(", ")}`;
  }
  if (sides.length === 2) {
    const match = summariseMatch(listPairs(games));
    return `${names[0]} won ${match.wins} and lost ${match.losses}; score difference ${describeDifference(match)}`;
  }
  const pars = games.filter(({ trials }) => trials[0]).map(({ par }) => par ?? Number.NaN);
  const par = sum(pars) / pars.length;
  return `mean score ${meanScore.toFixed(2)}${par ? `, ${((100 * meanScore) / par).toFixed(1)}% of par` : ""}`;
}
