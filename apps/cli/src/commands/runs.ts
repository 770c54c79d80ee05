import type { Command } from "@commander-js/extra-typings";
import { type Database, deleteRun, getRun, listRuns, saveRunNote } from "@slalom/db";
import { headlineOf } from "@slalom/experiments/statistics";
import { dbOption, integerIn, jsonOption } from "../options/shared";
import { confirmDeletion } from "../output/confirm";
import { printRun } from "../output/run-report";
import { dateOf, log, print, printJson, printTable } from "../output/terminal";
import { readDatabase, withDatabase } from "../with-database";

const parseId = integerIn(1, 2 ** 31 - 1);

export function register(program: Command): void {
  const runs = program
    .command("runs")
    .description("list the stored runs of bench and compare, or show one's report again")
    .argument("[id]", "the run to show", parseId)
    .addOption(jsonOption)
    .addOption(dbOption)
    .action((id, { db, json = false }) =>
      readDatabase(db, async (db) => (id === undefined ? printRuns(db, json) : printRun(await getRun(db, id), json))),
    );

  runs
    .command("note")
    .description("give a run a note, in place of any that it has")
    .argument("<id>", "the run", parseId)
    .argument("<text>")
    .action(async (id, text) => {
      await withDatabase(runs.opts().db, (db) => saveRunNote(db, id, text));
      print(`Saved the note on run ${id}`);
    });

  runs
    .command("delete")
    .description("delete a run with all its plans, after a confirmation")
    .argument("<id>", "the run", parseId)
    .option("-y, --yes", "do not ask")
    .action((id, { yes }) =>
      withDatabase(runs.opts().db, async (db) => {
        const { sides } = await getRun(db, id);
        if (!yes) await confirmDeletion(`run ${id}, ${sides.join(" against ")},`);
        await deleteRun(db, id);
        print(`Deleted run ${id}`);
      }),
    );
}

async function printRuns(db: Database, isJson: boolean): Promise<void> {
  const rows = [];
  for (const { id, kind, sides, version, isFinished, createdAt, note } of await listRuns(db))
    rows.push({ id, kind, sides, version, isFinished, createdAt, note, ...headlineOf((await getRun(db, id)).games) });

  if (isJson) return printJson(rows);
  if (rows.length === 0) return log("There is no run yet: try `slalom bench` or `slalom compare`");
  printTable(
    [">id", "started", "sides", ">games", ">failures", "result", "note"],
    rows.map((row) => [
      ...[row.id, dateOf(row.createdAt), row.sides.join(" against "), `${row.played}/${row.games}`],
      ...[row.failures, row.headline, row.note.replaceAll("\n", " ")],
    ]),
  );
}
