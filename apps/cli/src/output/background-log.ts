/**
 * The log of the commands that run for a whole contest. Node's own writes to standard error block the thread when the
 * terminal is stopped or the log file's disk stalls. Here the lines wait in memory, and the caller never does.
 */
import { once } from "node:events";
import { SonicBoom } from "sonic-boom";
import { addTime, escapeControls } from "./terminal";

/** Enough for over a day of ordinary games. Lines past this are dropped. */
const MAX_WAITING_BYTES = 2 ** 20;
const FLUSH_MS = 1000;

let isWriting = false;
let numDropped = 0;
const stderr = new SonicBoom({ fd: 2, maxLength: MAX_WAITING_BYTES });
// After an error, such as a full disk, any write makes the library try again.
stderr.on("error", () => (isWriting = false));
stderr.on("drop", () => ++numDropped && stderr.write(""));
stderr.on("drain", () => {
  isWriting = false;
  if (numDropped > 0) logInBackground(`(${numDropped} lines were dropped while the log could not be written)`);
  numDropped = 0;
});

export function logInBackground(line: string): void {
  isWriting = true;
  stderr.write(`${escapeControls(line)}\n`);
}

export const logEvent = (line: string): void => logInBackground(addTime(line));

/** Waits a moment for the lines to be written. To be called last, when the command has nothing left to do. */
export async function closeBackgroundLog(): Promise<void> {
  const signal = AbortSignal.timeout(FLUSH_MS);
  while (isWriting && !signal.aborted) await once(stderr, "drain", { signal }).catch(() => {});
  // Node cannot exit while a write hangs, and `start` can only restart a bot that has exited.
  if (isWriting) process.kill(process.pid, "SIGKILL");
}
