import { Command } from "@commander-js/extra-typings";
import { backUp } from "@slalom/db";
import { InputError } from "@slalom/runtime";
import { dbOption } from "../options/shared";
import { print } from "../output/terminal";
import { chooseDatabaseFile, expandHome } from "../settings";
import { explainDatabaseError } from "../with-database";

export const command = new Command("backup")
  .description("write a checked copy of the whole database, even while the bot is playing")
  .argument("<file>", "the new file, which `restore` and --db take", expandHome)
  .addOption(dbOption)
  .action(async (destination, options) => {
    if (destination === "-") throw new InputError("a backup cannot go to standard output: name a file");
    const file = await chooseDatabaseFile(options.db);
    await backUp(file, destination).catch((error) => Promise.reject(explainDatabaseError(error, file)));
    print(`Copied ${file} to ${destination}`);
  });
