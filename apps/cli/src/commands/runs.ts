import type { Command } from "@commander-js/extra-typings";
import { getRun, listRuns, type RunRecord } from "@slalom/db";
import { headlineOf } from "@slalom/experiments/statistics";
import { dbOption, integerIn, jsonOption } from "../options/shared";
import { printRun } from "../output/run-report";
import { dateOf, log, printJson, printTable } from "../output/terminal";
import { withDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("runs")
    .description("list the stored runs of bench and compare, or show one's report again")
    .argument("[id]", "the run to show", integerIn(1, 2 ** 31 - 1))
    .addOption(jsonOption)
    .addOption(dbOption)
    .action((id, options) =>
      withDatabase(options.db, async (db) => {
        if (id !== undefined) return printRun(await getRun(db, id), options.json ?? false);
        const runs: RunRecord[] = [];
        for (const mark of await listRuns(db)) runs.push(await getRun(db, mark.id));
        const rows = runs.map((run) => ({
          id: run.id,
          kind: run.kind,
          sides: run.sides,
          version: run.version,
          isFinished: run.isFinished,
          createdAt: run.createdAt,
          ...headlineOf(run.games),
        }));

        if (options.json) return printJson(rows);
        if (rows.length === 0) return log("There is no run yet: try `slalom bench` or `slalom compare`");
        printTable(
          [">id", "started", "sides", ">games", "result"],
          rows.map((row) => [
            row.id,
            dateOf(row.createdAt),
            row.sides.join(" against "),
            `${row.played}/${row.games}`,
            row.headline,
          ]),
        );
      }),
    );
}
