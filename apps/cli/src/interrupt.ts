import { once } from "node:events";

/**
 * Aborts on Ctrl-C, on a request to terminate, and when the `start` that forked this process is gone. A second signal
 * changes nothing, since npm passes on the one that the terminal has already sent.
 */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  for (const event of ["SIGINT", "SIGTERM", "SIGHUP", "disconnect"]) process.on(event, () => controller.abort());
  if (process.connected === false) controller.abort();
  return controller.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, "abort");
}
