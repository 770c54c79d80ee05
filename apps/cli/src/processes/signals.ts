import { once } from "node:events";
import type { StopMessage } from "./messages";

export const SUPERVISOR_GONE = "the process that started it is gone";

/**
 * Aborts when this process should stop, with the reason in words. A second signal changes nothing, since npm passes on
 * the one that the terminal has already sent.
 */
export function watchInterruption(): AbortSignal {
  const controller = new AbortController();
  process.on("SIGINT", () => controller.abort("Ctrl-C (SIGINT)"));
  process.on("SIGBREAK", () => controller.abort("Ctrl-Break (SIGBREAK)"));
  process.on("SIGTERM", () => controller.abort("it was asked to terminate (SIGTERM)"));
  // Node undoes what nohup does to this signal, so the output tells whether the terminal matters.
  const isOnTerminal = process.stdout.isTTY && process.stderr.isTTY;
  process.on("SIGHUP", () => isOnTerminal && controller.abort("its terminal was closed (SIGHUP)"));

  process.on("message", ({ stopReason }: StopMessage) => controller.abort(stopReason));
  process.on("disconnect", () => controller.abort(SUPERVISOR_GONE));
  if (process.connected === false) controller.abort(SUPERVISOR_GONE);
  return controller.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}
