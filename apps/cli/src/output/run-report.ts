import type { Fault, RunRecord, Trial } from "@slalom/db";
import {
  describeConditions,
  FAULT_NAMES,
  formatValues,
  getConditions,
  listInequalities,
  nameSides,
  toLetter,
} from "@slalom/experiments/statistics";
import { printBench } from "./bench-report";
import { printComparison, printRanking } from "./comparison-report";
import { print, warn } from "./terminal";
import { printTuning, printWinner } from "./tuning-report";

/** A longer list of failures is left to `--json`. */
const LISTED = 20;

/** A printer writes text or, if it is given the fields that every report shares, JSON. */
function choosePrinter({ kind, sides }: RunRecord): (run: RunRecord, json?: object) => unknown {
  if (kind === "compare") return sides.length === 2 ? printComparison : printRanking;
  return kind === "bench" ? printBench : printTuning;
}

export async function printRun(run: RunRecord, isJson: boolean): Promise<void> {
  const { id, kind, sides, candidates, settings, version, machine, note } = run;
  const printResults = choosePrinter(run);
  const names = kind === "tune" ? candidates.map(({ values }) => formatValues(values)) : nameSides(sides);
  const nameSlot = (side: number): string => (kind === "tune" ? `${side + 1}` : toLetter(side));
  const conditions = sides.map((_, side) => getConditions(run, side));
  const warnings = listInequalities(conditions);
  const faults = run.games.flatMap(({ name, trials }) =>
    trials.flatMap((trial, side) => {
      if (!trial?.fault) return [];
      const { fault, detail, score } = trial;
      return [{ game: name, side: nameSlot(side), name: names[side], fault, detail, score }];
    }),
  );
  if (isJson) {
    for (const warning of warnings) warn(warning);
    await printResults(run, { run: id, kind, sides, settings, version, machine, note, conditions, warnings, faults });
    return;
  }

  print(`Run ${id}, version ${version}, on ${machine}`);
  for (const line of note ? note.split("\n") : []) print(line);
  for (const [side, each] of conditions.entries()) {
    print(kind === "tune" ? each.label : `${toLetter(side)}: ${each.label}`);
    print(`   ${describeConditions(each)}`);
  }
  for (const warning of warnings) print(`Warning: ${warning}`);
  print();
  await printResults(run);
  if (faults.length > 0) printFailures(faults);
  if (kind === "tune") printWinner(run);
}

type Failure = Pick<Trial, "detail" | "score"> & { game: string; name?: string; fault: Fault };

function printFailures(faults: readonly Failure[]): void {
  print();
  print(`Failures: ${faults.length}${faults.length > LISTED ? `, of which the first ${LISTED} are shown` : ""}`);
  for (const [i, { game, name, fault, detail, score }] of faults.slice(0, LISTED).entries()) {
    const [first, ...stderr] = (detail ?? "").split("\n");
    const isRepeat = stderr.length > 0 && detail === faults[i - 1]?.detail;
    print(`${game}, ${name}, scored ${score}: ${FAULT_NAMES[fault]}: ${first}${isRepeat ? " as above" : ""}`);
    for (const line of isRepeat ? [] : stderr) print(`    ${line.replaceAll("\t", "  ")}`);
  }
}
