import { type Command, Option } from "@commander-js/extra-typings";
import { applyImportOptions, importContest } from "@slalom/db";
import { CHOICES, loadHistory } from "@slalom/formats/history";
import { formatCommand } from "@slalom/sim";
import { dbOption, encodingOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { withDatabase } from "../with-database";

const { quotes, apostrophes, markup, lookalikes } = CHOICES.shape;

export function register(program: Command): void {
  program
    .command("import")
    .description("store a contest from a table of game_id, rank, user_id and score, or from an archive")
    .argument("<file>", "CSV, TSV, Markdown, JSON, an .xlsx workbook or an archive; - is standard input")
    .option("--name <name>", "the contest's name (default: the file's name, or the name in the archive)")
    .option("--player <user id>", "our team's user id in that contest")
    .addOption(dbOption)
    .addOption(encodingOption)
    .optionsGroup("If a warning says that something was assumed:")
    .option("--sheet <name>", "the sheet of a workbook to read")
    .addOption(
      new Option("--quotes <meaning>", "whether a double quote encloses a cell, as in CSV, or is text").choices(
        quotes.unwrap().options,
      ),
    )
    .addOption(
      new Option("--apostrophes <action>", "what to do with the apostrophe in a name such as '007").choices(
        apostrophes.unwrap().options,
      ),
    )
    .addOption(
      new Option("--markup <action>", "what to do with Markdown formatting in a name such as **ann**").choices(
        markup.unwrap().options,
      ),
    )
    .addOption(
      new Option(
        "--lookalikes <action>",
        "what to do with names that look alike but have different characters",
      ).choices(lookalikes.unwrap().options),
    )
    .action(async (path, { name, player, encoding, db: dbFile, ...choices }) => {
      // Warnings wait for the import to succeed, so that a refusal is the only line.
      const warnings: string[] = [];
      const archive = await loadHistory(
        path,
        { encoding, choices, warn: (message) => warnings.push(message) },
        { name, player },
      );
      const { contest, isNew, numGames, numPlayers, numResults } = await withDatabase(dbFile, async (db) => {
        const report = await importContest(db, archive);
        // Scripts may rely on an import never renaming a contest.
        if (!report.isNew) await applyImportOptions(db, report.contest, { player });
        return report;
      });
      for (const warning of warnings) log(`warning: ${warning}`);
      const sizes = `${numGames} games, ${numPlayers} players, ${numResults} results`;
      print(
        `${isNew ? "Imported" : "Already stored"} as contest ${contest.id}, ${JSON.stringify(contest.name)}: ${sizes}`,
      );
      if (isNew && warnings.length > 0)
        log(
          `If an assumption is wrong, remove the contest with \`${formatCommand(`contests delete ${contest.id}`)}\` and import the file again.`,
        );
      if (!isNew && player !== undefined && player !== contest.player) {
        const before = contest.player === null ? "not set" : JSON.stringify(contest.player);
        log(`Our player in that contest is now ${JSON.stringify(player)}, and was ${before} before.`);
      }
      if (!isNew && name !== undefined)
        log(`The stored contest keeps its name. \`${formatCommand("contests rename")}\` changes a name.`);
    });
}
