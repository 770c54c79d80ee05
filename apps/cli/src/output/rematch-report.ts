import type { StoredRun } from "@slalom/db";
import { formatRange, MAX_LISTED_GAMES, summariseRematch } from "@slalom/experiments/statistics";
import type { Report } from "./run-report";
import { print, printTable } from "./terminal";

export function reportRematch(run: StoredRun): Report {
  const summary = summariseRematch(run);
  const printResults = (): void => {
    const { games } = summary;
    const isLong = games.length > MAX_LISTED_GAMES;
    if (isLong) print("The latest games whose rank changes. --json lists every game.");
    const listed = isLong ? games.filter(({ change }) => change !== "same").slice(-MAX_LISTED_GAMES) : games;
    printTable(
      ["game", ">played score", ">played rank", ">score", ">rank", ">best rival's score", ""],
      listed.map(({ name, playedScore, playedRank, score, bestRank, rank, winnerScore, change }) => {
        return [
          name,
          playedScore ?? "",
          playedRank ?? "missed",
          score,
          formatRange([bestRank, rank]),
          winnerScore ?? "",
          change,
        ];
      }),
    );
  };
  return {
    fields: summary,
    verdict: summary.verdict,
    namedGame: summary.games.findLast(({ rank }) => rank !== 1)?.name,
    printResults,
  };
}
