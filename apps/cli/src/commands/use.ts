import { Command } from "@commander-js/extra-typings";
import { commandBot } from "@slalom/db/bot-control";
import { dbOption } from "../options/shared";
import { print } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

/** The bot reads the names, because only it knows the planners and settings of the version that it has loaded. */
export const command = new Command("use")
  .description("switch the running bot to these planners, from its next game")
  .argument("<planner...>", "each as --planner takes it; the best plan counts")
  .option("--policy <name>", "also change the policy for our optional target")
  .addOption(dbOption)
  .action(async (planners, { policy, db }) => {
    print(await commandBot(await chooseDatabaseFile(db), { kind: "use", planners, policy, folder: process.cwd() }));
  });
