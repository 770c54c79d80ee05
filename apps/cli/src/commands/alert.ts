import { Command } from "@commander-js/extra-typings";
import { openWebhook } from "@slalom/bot/alerts";
import { InputError, UnavailableError } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { log, print } from "../output/terminal";
import { loadSettings } from "../settings";

export const command = new Command("alert")
  .description("send a test alert to SLALOM_WEBHOOK, and exit with 1 if that fails")
  .argument("[message]", "the text of the alert", "This is a test alert.")
  .action(async (message) => {
    const url = (await loadSettings()).SLALOM_WEBHOOK;
    if (url === undefined) throw new InputError("SLALOM_WEBHOOK is not set, in the environment or in .env");
    const failure = await openWebhook(url, log).post([hideSecrets(message)]);
    if (failure) throw new UnavailableError(`SLALOM_WEBHOOK did not accept the alert: ${failure}`);
    print("The webhook accepted the alert.");
  });
