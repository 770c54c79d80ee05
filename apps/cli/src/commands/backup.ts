import type { Command } from "@commander-js/extra-typings";
import { backUp } from "@slalom/db";
import { dbOption } from "../options/shared";
import { print } from "../output/terminal";
import { databaseFile } from "../settings";

export function register(program: Command): void {
  program
    .command("backup")
    .description("copy the whole database as of one moment, also while the bot writes to it")
    .argument("<file>", "the copy, which --db then opens")
    .addOption(dbOption)
    .action(async (destination, options) => {
      const file = await databaseFile(options.db);
      backUp(file, destination);
      print(`Copied ${file} to ${destination}`);
    });
}
