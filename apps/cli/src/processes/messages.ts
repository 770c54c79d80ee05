/** What `start` and its children tell each other. Unlike signals, messages also work on Windows. */

/**
 * A child says "ready" once it serves or plays. The bot says "beat" with each heartbeat, and the dashboard says
 * "needs-port" just before it listens.
 */
export type ChildMessage = "ready" | "beat" | "needs-port";

export interface StopMessage {
  readonly stopReason: string;
}

/** Does nothing in a process that has no supervisor. */
export function tellSupervisor(message: ChildMessage): void {
  if (process.connected) process.send?.(message, undefined, undefined, () => {});
}
