import type { Command } from "@commander-js/extra-typings";
import { choosePlayer, deleteContest, listContests, refuseIfPlayed, resolveContest, reviseContest } from "@slalom/db";
import { formatCommand } from "@slalom/runtime";
import { dbOption, jsonOption, yesOption } from "../options/shared";
import { confirm } from "../output/confirm";
import { formatDate, log, print, printJson, printTable } from "../output/terminal";
import { editDatabase, readDatabase } from "../with-database";

export function register(program: Command): void {
  const contests = program.command("contests").description("list, rename and delete contests");

  contests
    .command("list", { isDefault: true })
    .description("list the contests, newest first")
    .addOption(jsonOption)
    .addOption(dbOption)
    .action(async (options) => {
      const rows = (await readDatabase(options.db, listContests)).map(({ id, name, source, player, ...rest }) => {
        return { id, name, source, games: rest.numGames, player, createdAt: new Date(rest.createdAt) };
      });
      if (options.json) return printJson(rows);
      if (rows.length === 0)
        return log(`There is no contest yet: run \`${formatCommand("start")}\`, or simulate or import a contest`);
      printTable(
        [">id", "name", "source", ">games", "we are", "created"],
        rows.map((row) => [row.id, row.name, row.source, row.games, row.player ?? "", formatDate(row.createdAt)]),
      );
    });

  contests
    .command("rename")
    .description("rename a contest")
    .argument("<contest>", "the contest's id or name")
    .argument("<name>", "the new name")
    .addOption(dbOption)
    .action((which, name, options) =>
      editDatabase(options.db, async (db) => {
        const { id } = await resolveContest(db, which);
        await reviseContest(db, id, { name });
        print(`Contest ${id} is now ${JSON.stringify(name.trim())}`);
      }),
    );

  contests
    .command("player")
    .description("choose which player is our team in an imported table of results")
    .argument("<contest>", "the contest's id or name")
    .argument("<user id>", "our user id in that table")
    .addOption(dbOption)
    .action((which, player, options) =>
      editDatabase(options.db, async (db) => {
        const contest = await resolveContest(db, which);
        await choosePlayer(db, contest, player);
        print(`In contest ${contest.id} we are now ${JSON.stringify(player)}`);
      }),
    );

  contests
    .command("delete")
    .description("delete a contest with all its games and plans, after a confirmation and a backup")
    .argument("<contest>", "the contest's id or name")
    .addOption(yesOption)
    .addOption(dbOption)
    .action((which, options) =>
      editDatabase(options.db, async (db, file) => {
        const { id, name } = await resolveContest(db, which);
        await refuseIfPlayed(db, file, id);
        if (!options.yes) await confirm(`Delete contest ${id}, ${JSON.stringify(name)}?`, "nothing was deleted");
        print(`Deleted contest ${id}. ${await deleteContest(db, file, id)}`);
      }),
    );
}
