import { setFlagsFromString } from "node:v8";
import { Command } from "@commander-js/extra-typings";
import { SMALL_HEAP_FLAG, watchInterruption } from "@slalom/runtime/supervisor";
import { addBotOptions, makeBotInput } from "../options/bot";
import { parseSpeed } from "../options/shared";
import { closeBackgroundLog } from "../output/background-log";
import { chooseDatabaseFile, loadSettings } from "../settings";

export const command = addBotOptions(new Command("bot"))
  .description("play on GAME_SERVER, with no dashboard and no restart after a crash")
  .option("--speed <factor>", "the --speed of the arena that it plays on", parseSpeed)
  .action(async (flags, self) => {
    setFlagsFromString(SMALL_HEAP_FLAG);
    const signal = watchInterruption();
    const settings = await loadSettings();
    const input = makeBotInput({ command: self, flags, settings, dbFile: await chooseDatabaseFile(flags.db) });
    const { runBotHere } = await import("../run-bot");
    await runBotHere({ ...input, speed: flags.speed }, settings.SLALOM_WEBHOOK, signal).finally(closeBackgroundLog);
  });
