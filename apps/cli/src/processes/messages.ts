/** What `start` and its children tell each other. Unlike signals, messages also work on Windows. */

/** "ready" once a child serves or plays, and from the bot "beat" with each heartbeat. */
export type ChildMessage = "ready" | "beat";

export interface StopMessage {
  readonly stopReason: string;
}

/** Does nothing in a process that has no supervisor. */
export function tellSupervisor(message: ChildMessage): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => {});
}
