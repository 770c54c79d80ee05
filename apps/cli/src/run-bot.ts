import { setFlagsFromString } from "node:v8";
import { type LiveBotInput, type LiveBotOutputs, runLiveBot } from "@slalom/bot/live";
import { describeError, InputError } from "@slalom/runtime";
import { SUPERVISOR_GONE } from "@slalom/runtime/supervisor";
import { openAlerts } from "./alerts";
import { logEvent } from "./output/background-log";

/** Runs a bot in this process, with its log and its alerts. A supervised bot passes `onReport`. */
export async function runBotHere(
  input: LiveBotInput,
  webhook: string | undefined,
  signal: AbortSignal,
  onReport?: LiveBotOutputs["onReport"],
): Promise<void> {
  // Where memory is plentiful, V8 lets garbage pile up to four times the live heap, and the bot's live heap is small.
  setFlagsFromString("--heap-growing-percent=30");
  const alerts = await openAlerts({ SLALOM_WEBHOOK: webhook });
  try {
    await runLiveBot(input, { log: logEvent, alert: alerts.alert, onReport }, signal);
    if (signal.reason === SUPERVISOR_GONE) alerts.alert(`The bot has stopped: ${SUPERVISOR_GONE}.`);
  } catch (error) {
    if (!onReport && !(error instanceof InputError)) alerts.alert(`The bot has died: ${describeError(error)}.`);
    throw error;
  } finally {
    await alerts.close();
  }
}
