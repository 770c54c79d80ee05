import type { Command } from "@commander-js/extra-typings";
import { commandBot } from "@slalom/db/bot-control";
import { dbOption } from "../options/shared";
import { print } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

/** The bot reads the names, because only it knows the planners and settings of the version that it has loaded. */
export function register(program: Command): void {
  program
    .command("use")
    .description("have the running bot try these planners, and play them from its next game until the contest ends")
    .argument(
      "<planner...>",
      "each as --planner takes it, such as raceline:width=16 or 'text:./mine'; the best plan counts",
    )
    .option("--policy <name>", "also change how the bot chooses where our optional target goes")
    .addOption(dbOption)
    .action(async (planners, { policy, db }) => {
      print(await commandBot(await chooseDatabaseFile(db), { kind: "use", planners, policy, folder: process.cwd() }));
    });
}
