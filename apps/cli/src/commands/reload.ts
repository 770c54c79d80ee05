import { Command } from "@commander-js/extra-typings";
import { commandBot } from "@slalom/db/bot-control";
import { getOwnBuild } from "@slalom/solver";
import { dbOption } from "../options/shared";
import { print } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

/** By the time this command runs, the launcher has built the current source. */
export const command = new Command("reload")
  .description("rebuild the built-in planners, and switch the running bot to them between two games")
  .addOption(dbOption)
  .action(async ({ db }) => {
    print(await commandBot(await chooseDatabaseFile(db), { kind: "reload", build: getOwnBuild() }));
  });
