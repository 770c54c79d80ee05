/** What a run's games add up to so far, in one line. */
import type { StoredRun } from "@slalom/db";
import { formatCount } from "@slalom/runtime";
import { listPairs, listPlayedTrials, summariseMatch } from "./comparison";
import { mean, sum } from "./intervals";
import { rankSides } from "./ranking";
import { summariseRematch } from "./rematch-summary";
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

export function computeHeadline(run: StoredRun): Headline {
  const games = run.games.length;
  const failures = sum(run.games.map(({ trials }) => trials.filter((trial) => trial?.fault).length));
  const prefix = run.isFinished ? "" : "so far, ";
  if (run.kind === "tune") {
    const played = run.games.filter(({ trials }) => trials.some(Boolean)).length;
    const { headline, gamesPlayed: search, searchGames } = summariseTuning(run);
    const check = sum(run.games.slice(searchGames).map(({ trials }) => trials.filter(Boolean).length));
    return { games, played, tuningGames: { search, check }, failures, meanScores: [], headline: prefix + headline };
  }
  const rows = listPlayedTrials(run.games);
  const meanScores = (rows[0] ?? []).map((_, side) => mean(rows.map((row) => row[side]?.score ?? 0)));
  return { games, played: rows.length, failures, meanScores, headline: prefix + describe(run, meanScores[0]) };
}

/** The sentence that heads the findings of an unfinished run. Null for a finished one. */
export function describeProgress(run: StoredRun): string | null {
  if (run.isFinished) return null;
  const count =
    run.kind === "tune"
      ? `${run.candidates.length} of up to ${formatCount(Number(run.settings.trials), "candidate")}`
      : `${listPlayedTrials(run.games).length.toLocaleString("en-US")} of ${formatCount(run.games.length, "game")}`;
  return `So far, ${count}. This may still change.`;
}

function describe(run: StoredRun, meanScore: number | undefined): string {
  const { games, sides, kind } = run;
  if (meanScore === undefined) return "no result yet";
  if (kind === "rematch") return summariseRematch(run).headline;
  const names = nameSides(sides);
  if (sides.length > 2) {
    const shares = rankSides(games, names).map(({ name, share }) => `${name} ${(100 * share).toFixed(0)}%`);
    return `by rank points: ${shares.join(", ")}`;
  }
  if (sides.length === 2) {
    const match = summariseMatch(listPairs(games));
    return `${names[0]} won ${match.wins} and lost ${match.losses}; score difference ${describeDifference(match)}`;
  }
  const par = mean(games.filter(({ trials }) => trials[0]).map((game) => game.par ?? Number.NaN));
  return `mean score ${meanScore.toFixed(2)}${par ? `, ${((100 * meanScore) / par).toFixed(1)}% of par` : ""}`;
}
