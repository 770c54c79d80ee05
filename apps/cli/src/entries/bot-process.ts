/** The bot that `start` supervises. */
import { describeError, InputError } from "@slalom/runtime";
import { joinSupervisor, tellSupervisor } from "@slalom/runtime/supervisor";
import { closeBackgroundLog } from "../output/background-log";
import { runBotHere } from "../run-bot";
import type { BotMessage, BotProcessInput } from "../supervise-bot";

const { input, signal } = await joinSupervisor<BotProcessInput>();
const ending = await runBotHere(input.bot, input.webhook, signal, (handover) => tellSupervisor({ handover })).then(
  (): BotMessage => ({ isFinished: !signal.aborted }),
  (error: unknown): BotMessage => ({ failure: describeError(error), isBadInput: error instanceof InputError }),
);
await new Promise((resolve) => process.send?.(ending, undefined, undefined, resolve));
await closeBackgroundLog();
process.exit(ending.isFinished ? 0 : 1);
