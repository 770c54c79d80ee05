import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "@commander-js/extra-typings";
import { askBot, commandBot } from "@slalom/db/bot-control";
import { dbOption } from "../options/shared";
import { log, print } from "../output/terminal";
import { chooseDatabaseFile } from "../settings";

const POLL_MS = 100;
const EXIT_MS = 2000;

export const command = new Command("stop")
  .description("end the bot, and all that `start` runs, after the present game")
  .addOption(dbOption)
  .action(async ({ db }) => {
    const dbFile = await chooseDatabaseFile(db);
    const pid = (await askBot(dbFile)).report?.pid;
    log(await commandBot(dbFile, { kind: "stop" }));
    while ((await askBot(dbFile)).isListening) await sleep(POLL_MS);
    // `start` has yet to end the dashboard, whose port the next `start` will want.
    try {
      for (let waited = 0; waited < EXIT_MS && pid && process.kill(pid, 0); waited += POLL_MS) await sleep(POLL_MS);
    } catch {
      // The process is gone.
    }
    print("The bot has stopped.");
  });
