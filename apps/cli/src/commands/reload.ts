import type { Command } from "@commander-js/extra-typings";
import { reloadPlanners } from "@slalom/bot/reload";
import { dbOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

/** By the time this command runs, the launcher has built the current source. */
export function register(program: Command): void {
  program
    .command("reload")
    .description("build and test the planners as they are now, and switch the running bot to them between two games")
    .addOption(dbOption)
    .action(async (options) => {
      const { version, isNew } = await reloadPlanners(await chooseDatabaseFile(options.db), log);
      if (isNew) print(`The bot has loaded version ${version}, and plays it from its next game.`);
      else print(`The bot already has version ${version}: no planner has changed.`);
    });
}
