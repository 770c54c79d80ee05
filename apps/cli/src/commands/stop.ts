import { setTimeout as sleep } from "node:timers/promises";
import type { Command } from "@commander-js/extra-typings";
import { askBot, commandBot } from "@slalom/db/bot-control";
import { dbOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

const POLL_MS = 100;

export function register(program: Command): void {
  program
    .command("stop")
    .description("end the running bot just after the present game's deadline, and with it all that `start` runs")
    .addOption(dbOption)
    .action(async ({ db }) => {
      const dbFile = await chooseDatabaseFile(db);
      log(await commandBot(dbFile, { kind: "stop" }));
      while ((await askBot(dbFile)).isListening) await sleep(POLL_MS);
      print("The bot has stopped.");
    });
}
