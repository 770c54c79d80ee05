import { type Command, Option } from "@commander-js/extra-typings";
import { applyImportOptions, importContest } from "@slalom/db";
import { CHOICES, loadHistory } from "@slalom/formats/history";
import { formatCommand, formatCount, quoteForShell } from "@slalom/sim";
import { dbOption, encodingOption } from "../options/shared";
import { log, print, warn } from "../output/terminal";
import { withDatabase } from "../with-database";

type Choice = "quotes" | "apostrophes" | "markup" | "lookalikes";

const CHOICE_HELP: Record<Choice, string> = {
  quotes: "whether a double quote encloses a cell, as in CSV, or is text",
  apostrophes: "what to do with the apostrophe in a name such as '007",
  markup: "what to do with Markdown formatting in a name such as **ann**",
  lookalikes: "what to do with names that look alike but have different characters",
};

export function register(program: Command): void {
  const command = program
    .command("import")
    .description("store a contest from a table of game_id, rank, user_id and score, or from an archive")
    .argument("<file>", "CSV, TSV, Markdown, JSON, an .xlsx workbook or an archive; - is standard input")
    .option("--name <name>", "the contest's name (default: the file's name, or the name in the archive)")
    .option("--player <user id>", "our team's user id in that contest")
    .addOption(dbOption)
    .addOption(encodingOption)
    .optionsGroup("If a warning says that something was assumed:")
    .option("--sheet <name>", "the sheet of a workbook to read");
  for (const [name, help] of Object.entries(CHOICE_HELP))
    command.addOption(new Option(`--${name} <choice>`, help).choices(CHOICES.shape[name as Choice].unwrap().options));

  command.action(async (path, { name, player, encoding, db: dbFile, ...choices }) => {
    // Warnings wait for the import to succeed, so that a refusal is the only line.
    const warnings: string[] = [];
    const keepWarning = (message: string): void => void warnings.push(message);
    const archive = await loadHistory(path, { encoding, choices, warn: keepWarning }, { name, player });
    const { contest, isNew, numGames, numPlayers, numResults } = await withDatabase(dbFile, async (db) => {
      const report = await importContest(db, archive);
      // Scripts may rely on an import never renaming a contest.
      if (!report.isNew) await applyImportOptions(db, report.contest, { player });
      return report;
    });
    for (const warning of warnings) warn(warning);
    const sizes = `${formatCount(numGames, "game")}, ${formatCount(numPlayers, "player")}, ${formatCount(numResults, "result")}`;
    const outcome = isNew ? "Imported" : "Already stored";
    print(`${outcome} as contest ${contest.id}, ${JSON.stringify(contest.name)}: ${sizes}`);
    // Without this flag, the same id would name a contest of another database.
    const dbFlag = dbFile === undefined ? "" : ` --db ${quoteForShell(dbFile)}`;
    const deletion = formatCommand(`contests delete ${contest.id}${dbFlag}`);
    if (warnings.length > 0 && isNew)
      log(`If an assumption is wrong, remove the contest with \`${deletion}\` and import the file again.`);
    if (!isNew && player !== undefined && player !== contest.player) {
      const before = contest.player === null ? "not set" : JSON.stringify(contest.player);
      log(`Our player in that contest is now ${JSON.stringify(player)}, and was ${before} before.`);
    }
    if (!isNew && name !== undefined)
      log(`The stored contest keeps its name. \`${formatCommand("contests rename")}\` changes a name.`);
  });
}
