import type { StoredRun } from "@slalom/db";
import { compareWithRecords } from "@slalom/experiments/records";
import { FAULT_NAMES, formatValues, MAX_LISTED, summariseRun, toLetter } from "@slalom/experiments/statistics";
import { formatCommand, quoteForShell } from "@slalom/runtime";
import { print, printJson, printTable, warn } from "./terminal";

/** A longer list of failures is left to `--json`. */
const LISTED_FAILURES = 20;

export function printRun(run: StoredRun, { json, db }: { json?: boolean; db?: string }): void {
  const { id, kind, state, sides, setups, candidates, settings, version, machine, note } = run;
  const { names, conditions, warnings, verdict, ...summary } = summariseRun(run);
  const { table: recordsTable, ...records } = (kind === "bench" && compareWithRecords(run)) || {};
  const faults = run.games.flatMap(({ name: game, seed, trials }) =>
    trials.flatMap((trial, slot) => {
      if (!trial?.fault) return [];
      const { fault, detail, score } = trial;
      const values = candidates[slot]?.values;
      const who = values ? { name: formatValues(values) } : { side: toLetter(slot), name: names[slot] };
      return { game, seed, ...who, fault, detail, score };
    }),
  );
  if (json) {
    for (const warning of warnings) warn(warning);
    const header = { run: id, kind, state, sides, setups, settings, version, machine, note, conditions, warnings };
    printJson({ ...header, faults, ...summary.details, records: recordsTable && records, verdict });
    return;
  }

  print(`Run ${id}, version ${version}, on ${machine}`);
  for (const line of note ? note.split("\n") : []) print(line);
  for (const [side, label] of sides.entries()) {
    print(sides.length === 1 ? label : `${toLetter(side)}: ${label}`);
    print(`   ${conditions[side]}`);
  }
  for (const warning of warnings) print(`Warning: ${warning}`);
  for (const table of [summary.gameList, ...summary.tables, recordsTable]) {
    if (!table?.rows.length) continue;
    printParagraph([table.note ? `${table.title}. ${table.note}` : table.title]);
    printTable(table.headers, table.rows.slice(0, MAX_LISTED));
    if (table.rows.length > MAX_LISTED) print(`--json lists all ${table.rows.length} rows.`);
  }

  const failures = faults.slice(0, LISTED_FAILURES).flatMap(({ game, name, fault, detail, score }, i) => {
    const [first, ...stderr] = (detail ?? "").replaceAll("\t", "  ").split("\n");
    const line = `${game}, ${name}, scored ${score}: ${FAULT_NAMES[fault]}: ${first}`;
    const isRepeated = stderr.length > 0 && detail === faults[i - 1]?.detail;
    return isRepeated ? `${line} as above` : [line, ...stderr.map((each) => `    ${each}`)];
  });
  const shown = faults.length > LISTED_FAILURES ? `, of which the first ${LISTED_FAILURES} are shown` : "";
  if (faults.length > 0) printParagraph([`Failures: ${faults.length}${shown}`, ...failures]);
  const game = faults[0]?.game ?? summary.namedGame;
  const command = game && `generate ${quoteForShell(game)} --run ${id}${db ? ` --db ${quoteForShell(db)}` : ""}`;
  if (command) printParagraph([`To write a game and its seed to a file: ${formatCommand(command)}`]);
  printParagraph(verdict);
  if (summary.command) printParagraph([`${summary.advice}`, `  ${summary.command}`]);
}

function printParagraph(lines: readonly string[]): void {
  for (const line of ["", ...lines]) print(line);
}
