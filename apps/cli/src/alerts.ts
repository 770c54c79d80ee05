import { isBotRunning } from "@slalom/db/bot-lock";
import { readStatusFile } from "@slalom/db/status-file";
import { logEvent } from "./output/background-log";
import { CHECK_MS, Watchdog } from "./processes/watchdog";
import type { Settings } from "./settings";

export interface Alerts {
  readonly alert: (line: string) => void;
  /** Gives any waiting alert a moment to go out. */
  close(): Promise<void>;
}

const CLOSE_MS = 1500;

/** With no SLALOM_WEBHOOK, alerts go nowhere, and the large HTTP client is not loaded. */
export async function openAlerts({ SLALOM_WEBHOOK: url }: Settings): Promise<Alerts> {
  if (url === undefined) return { alert: () => {}, close: async () => {} };
  const { Webhook } = await import("@slalom/bot/alerts");
  const webhook = new Webhook({ url, log: logEvent });
  return { alert: (line) => webhook.alert(line), close: async () => webhook.close(CLOSE_MS) };
}

/** Watches a bot that this process did not start, through its lock and its status file. */
export function watchOtherBot(dbFile: string, { alert }: Alerts): void {
  const watchdog = new Watchdog({ alert });
  let lastBeatAt = readStatusFile(dbFile)?.at;
  let wasRunning = false;
  setInterval(() => {
    const isRunning = isBotRunning(dbFile);
    const heartbeat = readStatusFile(dbFile);
    if (heartbeat?.isStopped) watchdog.stopped();
    else if (wasRunning && !isRunning) watchdog.died("it was killed or crashed");
    else if (isRunning && heartbeat?.at !== lastBeatAt) watchdog.beat();
    lastBeatAt = heartbeat?.at;
    wasRunning = isRunning;
    watchdog.check();
  }, CHECK_MS).unref();
}
