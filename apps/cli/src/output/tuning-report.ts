import type { StoredRun } from "@slalom/db";
import { formatValues, summariseTuning, type TuningSummary } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/runtime";
import { printFamilies } from "./comparison-report";
import type { Report } from "./run-report";
import { formatPercent, print, printTable } from "./terminal";

/** A longer list of candidates is left to `--json`. */
const LISTED = 10;

export function reportTuning(run: StoredRun): Report {
  const summary = summariseTuning(run);
  const { verdict, winner, start, command, shouldKeepStart, gain } = summary;
  const values = winner && formatValues(winner.values);
  const heading = shouldKeepStart ? `To try the search's winner, ${values}, anyway:` : `To play with ${values}:`;
  return {
    fields: { ...summary, best: winner?.values ?? null, start: start?.values ?? null },
    printResults: () => printSearch(summary),
    namedGame: gain?.largest[0]?.name,
    verdict,
    advice: command ? [heading, `  ${command}`] : [],
  };
}

function printSearch({ by, parameters, candidates, searchGames, gamesPlayed, winner, gain }: TuningSummary): void {
  print(
    `The search tried ${formatCount(candidates.length, "candidate")} in ${formatCount(gamesPlayed, "game")}. Giving each candidate all ${formatCount(searchGames, "game")} would have taken ${candidates.length * searchGames}.`,
  );
  const ranked = candidates.toSorted(
    (a, b) => Number(b === winner) - Number(a === winner) || b.games - a.games || (b.result ?? 0) - (a.result ?? 0),
  );
  const formatResult = (result: number): string => (by === "wins" ? formatPercent(result) : result.toFixed(2));
  const names = parameters.map(({ name }) => name);
  const resultHeader = by === "wins" ? ">won against the winner" : ">adjusted score";
  const rows = ranked.slice(0, LISTED).map((candidate) => {
    const { number, values, games, result, isStart, failures } = candidate;
    const remarks = [candidate === winner && "winner", isStart && "start", failures > 0 && `failed in ${failures}`];
    const cells = names.map((name) => values[name] ?? "");
    return [number, ...cells, games, result === null ? "-" : formatResult(result), remarks.filter(Boolean).join(", ")];
  });
  printTable([">candidate", ...names.map((name) => `>${name}`), ">games", resultHeader, ""], rows);
  if (by === "score")
    print("The adjusted score is the mean score, corrected for how hard the games were if a candidate stopped early.");
  if (!gain) return;
  print();
  print("The check, on games that the search never saw.");
  printFamilies(gain, ["the winner", "the start"]);
}
