/** Keeps the bot's process running. Each new one gets the settings that were checked, and the last one's choice of planners. */
import type { Handover } from "@slalom/bot/contracts";
import type { LiveBotInput } from "@slalom/bot/live";
import { InputError } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { supervise } from "@slalom/runtime/supervisor";
import { makeWatchdog, openAlerts } from "./alerts";
import { type BotSetup, makeBotInput } from "./options/bot";
import { logEvent } from "./output/background-log";

export type BotProcessInput = { readonly bot: LiveBotInput; readonly webhook: string | undefined };
/** A bot's last message says how it ended. `isFinished` is set by one that `slalom stop` has ended. */
export type BotMessage = { handover?: Handover; isFinished?: boolean; failure?: string; isBadInput?: boolean };

const SILENT_SECONDS = 8;
/** A bot that is silent for this long has missed a game, and is unlikely to recover. */
const FATAL_SECONDS = 30;
/** The bot takes about 2 s to stop, and longer if records or an alert are waiting. */
const STOP_MS = 8000;

/** Calls `onStarted` at the bot's first report. Rejects with an InputError if the bot refuses to start. */
export async function keepBotRunning(setup: BotSetup & { signal: AbortSignal }, onStarted: () => void): Promise<void> {
  const input = makeBotInput(setup);
  const alerts = await openAlerts(setup.settings.SLALOM_WEBHOOK);
  const notice = makeWatchdog(alerts);
  let handover: Handover | undefined;
  let last: BotMessage = {};
  let hasStarted = false;
  await supervise<BotProcessInput>({
    ...{ name: "bot", file: "bot-process.js", signal: setup.signal, stopMs: STOP_MS },
    getInput: () => ({ bot: { ...input, handover }, webhook: setup.settings.SLALOM_WEBHOOK }),
    onStart: (child) => {
      last = {};
      child.on("message", (message: BotMessage) => {
        last = message;
        handover = message.handover ?? handover;
        if (message.handover?.report.stopReason !== null) return;
        notice("running");
        if (!hasStarted) onStarted();
        hasStarted = true;
      });
    },
    onSilence: (seconds, child) => {
      if (seconds === SILENT_SECONDS) notice("silent", "its process is there, but does not respond");
      if (seconds !== FATAL_SECONDS) return;
      logEvent("the bot process has stopped responding: ending it");
      child.kill("SIGKILL");
    },
    onDeath: (ending, code) => {
      if (last.isBadInput && !handover?.hasPlayed) throw new InputError(last.failure);
      // The exit can be seen before the last message, and a bot whose log hangs has to kill itself.
      if (code === 0 || last.isFinished) return false;
      const cause = last.failure ? `${ending}: ${hideSecrets(last.failure)}` : ending;
      logEvent(`${cause}: restarting it`);
      return notice("not-running", cause);
    },
  }).finally(alerts.close);
}
