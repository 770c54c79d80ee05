import { constants, setPriority } from "node:os";

/** Only on Linux does a priority belong to the thread, and not to the whole process. */
export function lowerThreadPriority(): void {
  if (process.platform === "linux") setPriority(constants.priority.PRIORITY_LOW);
}
