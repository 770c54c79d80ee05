import { Command } from "@commander-js/extra-typings";
import { type Database, deleteRun, getRun, listRuns, saveRunNote } from "@slalom/db";
import { makeRunTable, summariseRun } from "@slalom/experiments/statistics";
import { writeTable } from "@slalom/formats/tables";
import { formatCommand } from "@slalom/runtime";
import { parseRunId } from "../options/experiment";
import { dbOption, forceOption, jsonOption, outOption, yesOption } from "../options/shared";
import { confirm } from "../output/confirm";
import { printRun } from "../output/run-report";
import { chooseFormat, formatOption, save } from "../output/save";
import { formatDate, log, print, printJson, printTable } from "../output/terminal";
import { editDatabase, readDatabase } from "../with-database";

export const command = new Command("runs")
  .description("list the stored experiments, or show one's report again")
  .argument("[id]", "the run to show", parseRunId)
  .addOption(jsonOption)
  .addOption(dbOption)
  .action((id, flags) =>
    readDatabase(flags.db, async (db) => (id ? printRun(await getRun(db, id), flags) : printRuns(db, flags.json))),
  );

command
  .command("export")
  .description("write a run as a table, with a row for each game and side")
  .argument("<id>", "the run", parseRunId)
  .addOption(formatOption)
  .addOption(outOption)
  .addOption(forceOption)
  .action(async (id, { out, force, ...options }) => {
    const format = chooseFormat(out, options.format);
    const run = await readDatabase(command.opts().db, (db) => getRun(db, id));
    await save(writeTable(makeRunTable(run), format), out, force);
  });

command
  .command("note")
  .description("give a run a note, in place of any that it has")
  .argument("<id>", "the run", parseRunId)
  .argument("<text>", "the note")
  .action(async (id, text) => {
    await editDatabase(command.opts().db, (db) => saveRunNote(db, id, text));
    print(`Saved the note on run ${id}`);
  });

command
  .command("delete")
  .description("delete a run with all its plans")
  .argument("<id>", "the run", parseRunId)
  .addOption(yesOption)
  .action((id, { yes }) =>
    editDatabase(command.opts().db, async (db, file) => {
      const { sides } = await getRun(db, id);
      if (!yes) await confirm(`Delete run ${id}, ${sides.join(" against ")}, for good?`, "nothing was deleted");
      const backup = await deleteRun(db, file, id);
      print(`Deleted run ${id}`);
      log(backup);
    }),
  );

async function printRuns(db: Database, isJson = false): Promise<void> {
  const rows = [];
  for (const { id, kind, sides, version, state, isFinished, createdAt, note } of await listRuns(db)) {
    const { games, played, failures, headline } = summariseRun(await getRun(db, id));
    rows.push({ id, kind, sides, version, state, isFinished, createdAt, note, games, played, failures, headline });
  }
  if (isJson) return printJson(rows);
  if (rows.length === 0) return log(`There is no run yet: try \`${formatCommand("bench")}\``);
  const cells = rows.map(({ id, kind, createdAt, state, sides, played, games, failures, headline, note }) => {
    const count = kind === "tune" ? played : `${played}/${games}`;
    return [
      id,
      formatDate(createdAt),
      state,
      sides.join(" against "),
      count,
      failures,
      headline,
      note.replace(/\n/g, " "),
    ];
  });
  printTable([">id", "started", "state", "sides", ">games", ">failures", "result", "note"], cells);
}
