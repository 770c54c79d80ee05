import type { Command } from "@commander-js/extra-typings";
import { applyImportOptions, importContest } from "@slalom/db";
import { loadHistoryFile, readHistory } from "@slalom/formats/history";
import { dbOption, encodingOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { withDatabase } from "../with-database";

export function register(program: Command): void {
  program
    .command("import")
    .description("store a contest from a table of game_id, rank, user_id and score, or from an archive")
    .argument("<file>", "delimited text, an .xlsx workbook or an archive; - is standard input")
    .option("--name <name>", "the contest's name (default: the file's, or the archive's own)")
    .option("--player <user id>", "who we are")
    .addOption(encodingOption)
    .addOption(dbOption)
    .action(async (path, { name, player, encoding, ...options }) => {
      const archive = await readHistory(await loadHistoryFile(path, encoding), { name, player });
      const { contest, isNew, numGames, numPlayers, numResults } = await withDatabase(options.db, async (db) => {
        const report = await importContest(db, archive);
        // Scripts may rely on an import never renaming.
        if (!report.isNew) await applyImportOptions(db, report.contest, { player });
        return report;
      });
      const sizes = `${numGames} games, ${numPlayers} players, ${numResults} results`;
      print(
        `${isNew ? "Imported" : "Already stored"} as contest ${contest.id}, ${JSON.stringify(contest.name)}: ${sizes}`,
      );
      if (!isNew && name !== undefined) log("It keeps its name: see `slalom contests rename`");
    });
}
