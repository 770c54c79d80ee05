/**
 * The log of the commands that run for a whole contest. Node's own writes to standard error block the thread when the
 * terminal is stopped or the log file's disk stalls. Here the lines wait in memory, and the caller never does.
 */
import { constants, openSync, write } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import { addTime, escapeControls } from "./terminal";

const STDERR = 2;
/** Enough for over a day of ordinary games. Past this number, the oldest lines are dropped. */
const MAX_WAITING_LINES = 5000;
const RETRY_MS = 50;
const FLUSH_MS = 1000;

const waiting: string[] = [];
let numDropped = 0;
let descriptor: number | undefined;
let draining: Promise<void> | undefined;
let isWriting = false;

export function logInBackground(line: string): void {
  if (waiting.push(`${escapeControls(line)}\n`) > MAX_WAITING_LINES) {
    waiting.shift();
    numDropped++;
  }
  draining ??= drain();
}

export function logEvent(line: string): void {
  logInBackground(addTime(line));
}

/** Waits a moment for the lines to be written. To be called last, when the command has nothing left to do. */
export async function closeBackgroundLog(): Promise<void> {
  await Promise.race([draining, sleep(FLUSH_MS, undefined, { ref: false })]);
  // Node cannot exit while a write hangs, and `start` can only restart a bot that has exited.
  if (isWriting) process.kill(process.pid, "SIGKILL");
}

async function drain(): Promise<void> {
  while (waiting.length > 0) {
    const note = numDropped > 0 ? `(${numDropped} lines were dropped while the log could not be written)\n` : "";
    numDropped = 0;
    await writeAll(Buffer.from(note + waiting.splice(0).join("")));
  }
  draining = undefined;
}

async function writeAll(bytes: Buffer): Promise<void> {
  descriptor ??= openLog();
  for (let offset = 0; offset < bytes.length; ) {
    try {
      isWriting = true;
      offset += (await promisify(write)(descriptor, bytes, offset)).bytesWritten;
    } catch (error) {
      // A closed terminal or a full disk loses these lines. Later ones are tried again.
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return;
      isWriting = false;
      await sleep(RETRY_MS);
    } finally {
      isWriting = false;
    }
  }
}

/** Where the system allows it, a terminal is opened a second time, so that a write to a stopped one fails and does not hang. */
function openLog(): number {
  try {
    if (isatty(STDERR)) return openSync("/dev/stderr", constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
  } catch {
    // The terminal is another user's, or the system has no such file.
  }
  return STDERR;
}
