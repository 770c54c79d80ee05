import type { Webhook } from "@slalom/bot/alerts";
import { logEvent } from "./output/background-log";

type Alerts = Pick<Webhook, "alert" | "close">;

const POLL_MS = 1000;

/** With no SLALOM_WEBHOOK, alerts go nowhere. */
export async function openAlerts(url: string | undefined): Promise<Alerts> {
  if (url === undefined) return { alert: () => {}, close: async () => {} };
  return (await import("@slalom/bot/alerts")).openWebhook(url, logEvent);
}

/** Gives the alerts that a bot cannot give about itself, once each: that it has died or gone silent, and that it is back. */
export function makeWatchdog({ alert }: Alerts): (state: string, cause?: string) => void {
  let trouble: string | undefined;
  return (state, cause) => {
    const headline = { "not-running": "died", silent: "gone silent" }[state];
    if (headline !== trouble)
      alert(headline ? `The bot has ${headline}: ${cause}.` : "Recovered: the bot is running again.");
    trouble = headline;
  };
}

/** Watches a bot that this process did not start. One that was already dead is no news. */
export async function watchOtherBot(dbFile: string, alerts: Alerts): Promise<void> {
  const { readBotStatus } = await import("@slalom/db/bot-status");
  const notice = makeWatchdog(alerts);
  let hasRun = false;
  const check = async (): Promise<void> => {
    const { state, detail, isRunning } = await readBotStatus(dbFile);
    hasRun ||= isRunning && state !== "silent";
    if (hasRun && state !== "stopped") notice(state, detail);
    setTimeout(check, POLL_MS).unref();
  };
  await check();
}
