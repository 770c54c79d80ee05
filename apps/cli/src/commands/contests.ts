import { Command } from "@commander-js/extra-typings";
import { choosePlayer, deleteContest, listContests, refuseIfPlayed, resolveContest, reviseContest } from "@slalom/db";
import { formatCommand } from "@slalom/runtime";
import { dbOption, jsonOption, yesOption } from "../options/shared";
import { confirm } from "../output/confirm";
import { formatDate, log, print, printJson, printTable } from "../output/terminal";
import { editDatabase, readDatabase } from "../with-database";

export const command = new Command("contests").description("list, rename and delete contests");
const addEdit = (name: string, description: string): Command<[string], { db?: string }> =>
  command.command(name).description(description).argument("<contest>", "the contest's id or name").addOption(dbOption);

command
  .command("list", { isDefault: true })
  .description("list the contests, newest first")
  .addOption(jsonOption)
  .addOption(dbOption)
  .action(async ({ json, db }) => {
    const rows = (await readDatabase(db, listContests)).map(({ id, name, source, player, ...rest }) => {
      return { id, name, source, games: rest.numGames, player, createdAt: new Date(rest.createdAt) };
    });
    if (json) return printJson(rows);
    if (rows.length === 0) return log(`There is no contest yet: run \`${formatCommand("start")}\`, or import one`);
    const cells = rows.map((row) => [
      row.id,
      row.name,
      row.source,
      row.games,
      row.player ?? "",
      formatDate(row.createdAt),
    ]);
    printTable([">id", "name", "source", ">games", "we are", "created"], cells);
  });

addEdit("rename", "rename a contest")
  .argument("<name>", "the new name")
  .action(async (which, name, options) => {
    await editDatabase(options.db, async (db) => reviseContest(db, (await resolveContest(db, which)).id, { name }));
    print(`Contest ${which} is now ${JSON.stringify(name.trim())}`);
  });

addEdit("player", "choose which player of an imported table is our team")
  .argument("<user id>", "our user id in that table")
  .action(async (which, player, options) => {
    await editDatabase(options.db, async (db) => choosePlayer(db, await resolveContest(db, which), player));
    print(`In contest ${which} we are now ${JSON.stringify(player)}`);
  });

addEdit("delete", "delete a contest, after a confirmation and a backup")
  .addOption(yesOption)
  .action((which, options) =>
    editDatabase(options.db, async (db, file) => {
      const { id, name } = await resolveContest(db, which);
      await refuseIfPlayed(db, file, id);
      if (!options.yes) await confirm(`Delete contest ${id}, ${JSON.stringify(name)}?`, "nothing was deleted");
      print(`Deleted contest ${id}. ${await deleteContest(db, file, id)}`);
    }),
  );
