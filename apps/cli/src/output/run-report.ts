import type { RunRecord } from "@slalom/db";
import { conditionsOf, describeConditions, letterOf, listInequalities } from "@slalom/experiments/statistics";
import { printBench } from "./bench-report";
import { printComparison, printRanking } from "./comparison-report";
import { log, print } from "./terminal";

/** A longer list of failures is left to `--json`. */
const LISTED = 20;

export function printRun(run: RunRecord, isJson: boolean): void {
  const { id, sides, settings, version, machine, note } = run;
  const printResults = run.kind === "bench" ? printBench : sides.length === 2 ? printComparison : printRanking;
  const conditions = sides.map((_, side) => conditionsOf(run, side));
  const warnings = listInequalities(conditions);
  const faults = run.games.flatMap(({ name, trials }) =>
    trials.flatMap((trial, side) =>
      trial?.fault
        ? [{ game: name, side: letterOf(side), fault: trial.fault, detail: trial.detail, score: trial.score }]
        : [],
    ),
  );
  if (isJson) {
    for (const warning of warnings) log(`warning: ${warning}`);
    printResults(run, { run: id, sides, settings, version, machine, note, conditions, warnings, faults });
    return;
  }

  print(`Run ${id}, version ${version}, on ${machine}`);
  for (const line of note ? note.split("\n") : []) print(line);
  for (const [side, each] of conditions.entries()) {
    print(`${letterOf(side)}: ${each.label}`);
    print(`   ${describeConditions(each)}`);
  }
  for (const warning of warnings) print(`Warning: ${warning}`);
  print();
  printResults(run, undefined);

  if (faults.length === 0) return;
  print();
  print(`Failures: ${faults.length}${faults.length > LISTED ? `, of which the first ${LISTED} are shown` : ""}`);
  for (const [i, { game, side, fault, detail, score }] of faults.slice(0, LISTED).entries()) {
    const [first, ...stderr] = (detail ?? "").split("\n");
    const isRepeat = stderr.length > 0 && detail === faults[i - 1]?.detail;
    print(`${game}, ${side}, scored ${score}: ${fault}: ${first}${isRepeat ? " as above" : ""}`);
    for (const line of isRepeat ? [] : stderr) print(`    ${line.replaceAll("\t", "  ")}`);
  }
}
