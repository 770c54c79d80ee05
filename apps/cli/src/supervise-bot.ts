/** Keeps the bot's process running. Each new one gets the settings that were checked, and the last one's choice of planners. */
import { join } from "node:path";
import type { Handover, LiveBotInput } from "@slalom/bot/live";
import { InputError } from "@slalom/runtime";
import { BUILD_FOLDER } from "@slalom/runtime/installation";
import { hideSecrets } from "@slalom/runtime/secrets";
import { Supervisor, whenAborted } from "@slalom/runtime/supervisor";
import { makeWatchdog, openAlerts } from "./alerts";
import { type BotSetup, makeBotInput } from "./options/bot";
import { logEvent } from "./output/background-log";

export interface BotProcessInput {
  readonly bot: LiveBotInput;
  readonly webhook: string | undefined;
}

export interface BotMessage {
  readonly handover?: Handover;
  /** Set by a bot that `slalom stop` has ended. */
  readonly isFinished?: boolean;
  readonly failure?: string;
  readonly isBadInput?: boolean;
}

const SILENT_SECONDS = 8;
/** A bot that is silent for this long has missed a game, and is unlikely to recover. */
const FATAL_SECONDS = 30;
/** The bot takes about 2 s to stop, and longer if records or an alert are waiting. */
const STOP_MS = 8000;

/** `started` resolves with the bot's first report. `done` rejects with an InputError if the bot refuses to start. */
export function superviseBot(setup: BotSetup & { signal: AbortSignal }): {
  started: Promise<void>;
  done: Promise<void>;
} {
  const started = new AbortController();
  return { started: whenAborted(started.signal), done: supervise(setup, setup.signal, () => started.abort()) };
}

async function supervise(setup: BotSetup, signal: AbortSignal, onReport: () => void): Promise<void> {
  const input = makeBotInput(setup);
  const alerts = await openAlerts(setup.settings);
  const notice = makeWatchdog(alerts);
  let handover: Handover | undefined;
  let last: BotMessage = {};
  const supervisor = new Supervisor<BotProcessInput>({
    name: "bot",
    file: join(BUILD_FOLDER, "bot-process.js"),
    execArgv: ["--max-semi-space-size=4"],
    stopMs: STOP_MS,
    maxSilenceSeconds: FATAL_SECONDS,
    getInput: () => ({ bot: { ...input, handover }, webhook: setup.settings.SLALOM_WEBHOOK }),
    onStart: (child) => {
      last = {};
      child.on("message", (message: BotMessage) => {
        last = message;
        handover = message.handover ?? handover;
        if (message.handover?.report.stopReason !== null) return;
        notice("running");
        onReport();
      });
    },
    onSilence: (seconds) => {
      if (seconds === SILENT_SECONDS) notice("silent", "its process is there, but does not respond");
      if (seconds === FATAL_SECONDS) logEvent("the bot process has stopped responding: ending it");
    },
    onDeath: (ending, code) => {
      if (last.isBadInput && !handover?.hasPlayed) throw new InputError(last.failure);
      // The exit can be seen before the last message, and a bot whose log hangs has to kill itself.
      if (code === 0 || last.isFinished) return false;
      const cause = last.failure ? `${ending}: ${hideSecrets(last.failure)}` : ending;
      logEvent(`${cause}: restarting it`);
      return notice("not-running", cause);
    },
  });
  try {
    await Promise.race([supervisor.done, whenAborted(signal)]);
    await supervisor.stop(String(signal.reason));
  } finally {
    await alerts.close();
  }
}
