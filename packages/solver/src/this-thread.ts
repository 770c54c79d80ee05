/** A worker thread's side of `WatchedThread`. */
import { constants, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import type { Report } from "./thread-messages";

export const beat = (): unknown => Atomics.add(workerData.heartbeat, 0, 1);
export const report = (message: Report): void => parentPort?.postMessage(message);

/** Only on Linux does a priority belong to the thread, and not to the whole process. */
export function applyPriority(): void {
  if (workerData.isBackground && process.platform === "linux") setPriority(constants.priority.PRIORITY_LOW);
}
