/** What the commands that run planners on this machine tell the user. */
import { isBotRunning } from "@slalom/db/bot-lock";
import { warn } from "./output/terminal";

/** For commands that keep the cores busy for a long time. */
export function warnIfBotIsPlaying(dbFile: string): void {
  if (isBotRunning(dbFile))
    warn(`a bot is playing on ${dbFile}. This command takes cores from the bot, so both will score less.`);
}
