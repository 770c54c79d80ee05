import { Command } from "@commander-js/extra-typings";
import { importContest } from "@slalom/db";
import { loadHistory } from "@slalom/formats/history";
import { formatCommand, formatCount, quoteForShell } from "@slalom/runtime";
import { dbOption, encodingOption } from "../options/shared";
import { log, print, warn } from "../output/terminal";
import { withDatabase } from "../with-database";

export const command = new Command("import")
  .description("store a contest from a table of results or an archive")
  .argument("<file>", "the table or the archive; - is standard input")
  .option("--name <name>", "the contest's name (default: the file's name, or the name in the archive)")
  .option("--player <user id>", "our team's user id in a table of results")
  .option("--sheet <name>", "the sheet of a workbook to read")
  .addOption(encodingOption)
  .addOption(dbOption)
  .action(async (path, { name, player, encoding, sheet, db: dbFile }) => {
    // Warnings wait for the import to succeed, so that a refusal is the only line.
    const warnings: string[] = [];
    const content = await loadHistory(path, { encoding, sheet, warn: (message) => warnings.push(message) });
    const report = await withDatabase(dbFile, (db) => importContest(db, content, { name, player }));
    const { contest, isNew, numGames, players, numResults } = report;
    for (const warning of warnings) warn(warning);
    const sizes = `${formatCount(numGames, "game")}, ${formatCount(players.size, "player")}, ${formatCount(numResults, "result")}`;
    const outcome = isNew ? "Imported" : "Already stored";
    print(`${outcome} as contest ${contest.id}, ${JSON.stringify(contest.name)}: ${sizes}`);
    for (const notice of report.notices) log(notice);
    // Without this flag, the same id would name a contest of another database.
    const dbFlag = dbFile === undefined ? "" : ` --db ${quoteForShell(dbFile)}`;
    const deletion = formatCommand(`contests delete ${contest.id}${dbFlag}`);
    if (warnings.length > 0 && isNew) log(`If the file is wrong, run \`${deletion}\` and import a corrected one.`);
  });
