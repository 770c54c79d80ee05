import type { RunRecord } from "@slalom/db";
import { formatValues, summariseTuning } from "@slalom/experiments/statistics";
import { formatCount } from "@slalom/sim";
import { printFamilies } from "./comparison-report";
import { formatPercent, print, printJson, printTable } from "./terminal";

/** A longer list of candidates is left to `--json`. */
const LISTED = 10;

export function printTuning(run: RunRecord, json?: object): void {
  const summary = summariseTuning(run);
  const { by, parameters, candidates, searchGames, gamesPlayed, winner, start, gain } = summary;
  if (json) {
    printJson({ ...json, ...summary, best: winner?.values ?? null, start: start?.values ?? null });
    return;
  }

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

/** The report's last lines. */
export function printWinner(run: RunRecord): void {
  const { verdict, winner, command, shouldKeepStart } = summariseTuning(run);
  print();
  for (const sentence of verdict) print(sentence);
  if (!winner || !command) return;
  print();
  const values = formatValues(winner.values);
  print(shouldKeepStart ? `To try the search's winner, ${values}, anyway:` : `To play with ${values}:`);
  print(`  ${command}`);
}
