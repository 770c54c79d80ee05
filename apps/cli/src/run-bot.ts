import type { BotOutputs } from "@slalom/bot/contracts";
import { type LiveBotInput, runLiveBot } from "@slalom/bot/live";
import { describeError, InputError } from "@slalom/runtime";
import { SUPERVISOR_GONE } from "@slalom/runtime/supervisor";
import { openAlerts } from "./alerts";
import { logEvent } from "./output/background-log";

/** Runs a bot in this process, with its log and its alerts. A supervised bot passes `publish`. */
export async function runBotHere(
  input: LiveBotInput,
  webhook: string | undefined,
  signal: AbortSignal,
  publish?: BotOutputs["publish"],
): Promise<void> {
  const alerts = await openAlerts(webhook);
  try {
    await runLiveBot(input, { log: logEvent, alert: alerts.alert, publish }, signal);
    if (signal.reason === SUPERVISOR_GONE) alerts.alert(`The bot has stopped: ${SUPERVISOR_GONE}.`);
  } catch (error) {
    if (!publish && !(error instanceof InputError)) alerts.alert(`The bot has died: ${describeError(error)}.`);
    throw error;
  } finally {
    await alerts.close();
  }
}
