import type { StoredRun } from "@slalom/db";
import {
  describeConditions,
  describeProgress,
  FAULT_NAMES,
  formatValues,
  getConditions,
  listInequalities,
  nameSides,
  toLetter,
} from "@slalom/experiments/statistics";
import { formatCommand, quoteForShell } from "@slalom/runtime";
import { print, printJson, warn } from "./terminal";

/** What one kind of run adds to the parts that every report has. */
export interface Report {
  /** For `--json`. */
  readonly fields: object;
  printResults(): void;
  /** A game that the results name, and that is worth a look. */
  readonly namedGame?: string;
  readonly verdict: readonly string[];
  /** The report's last lines. */
  readonly advice?: readonly string[];
}

/** A longer list of failures is left to `--json`. */
const LISTED = 20;

export function printReport(run: StoredRun, report: Report, { json, db }: { json?: boolean; db?: string }): void {
  const { id, kind, state, sides, candidates, settings, version, machine, note } = run;
  const verdict = [describeProgress(run) ?? [], report.verdict].flat();
  const names = kind === "tune" ? candidates.map(({ values }) => formatValues(values)) : nameSides(sides);
  const conditions = sides.map((_, side) => getConditions(run, side));
  const warnings = [run.warning ?? [], listInequalities(conditions)].flat();
  const faults = run.games.flatMap(({ name: game, seed, trials }) =>
    trials.flatMap((trial, slot) => {
      if (!trial?.fault) return [];
      const { fault, detail, score } = trial;
      return [
        { game, seed, side: kind === "tune" ? `${slot + 1}` : toLetter(slot), name: names[slot], fault, detail, score },
      ];
    }),
  );
  if (json) {
    for (const warning of warnings) warn(warning);
    const shared = { run: id, kind, state, sides, settings, version, machine, note, conditions, warnings, faults };
    printJson({ ...shared, ...report.fields, verdict });
    return;
  }

  print(`Run ${id}, version ${version}, on ${machine}`);
  for (const line of note ? note.split("\n") : []) print(line);
  for (const [side, each] of conditions.entries()) {
    print(sides.length === 1 ? each.label : `${toLetter(side)}: ${each.label}`);
    print(`   ${describeConditions(each)}`);
  }
  for (const warning of warnings) print(`Warning: ${warning}`);
  print();
  if (run.games.some(({ trials }) => trials.some(Boolean))) report.printResults();

  const failures = faults.slice(0, LISTED).flatMap(({ game, name, fault, detail, score }, i) => {
    const [first, ...stderr] = (detail ?? "").replaceAll("\t", "  ").split("\n");
    const line = `${game}, ${name}, scored ${score}: ${FAULT_NAMES[fault]}: ${first}`;
    return stderr.length > 0 && detail === faults[i - 1]?.detail
      ? `${line} as above`
      : [line, ...stderr.map((each) => `    ${each}`)];
  });
  const count = `Failures: ${faults.length}${faults.length > LISTED ? `, of which the first ${LISTED} are shown` : ""}`;
  const game = faults[0]?.game ?? report.namedGame;
  const command = game && `generate ${quoteForShell(game)} --run ${id}${db ? ` --db ${quoteForShell(db)}` : ""}`;
  const replay = command ? [`To write a game and its seed to a file: ${formatCommand(command)}`] : [];
  for (const lines of [failures.length > 0 ? [count, ...failures] : [], replay, verdict, report.advice ?? []])
    for (const line of lines.length > 0 ? ["", ...lines] : []) print(line);
}
