import type { Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { ServerConnection } from "./server-connection";

/**
 * One game's moments on our monotonic clock. The server's own clock is never used.
 *
 * A state was made between its sending and its receipt, so the deadline lies between those two times plus the time
 * left that it reports. Each further state can only narrow that.
 */
export class Timeline {
  /** A plan that reaches the server by this time is certain to count. */
  earliestDeadline = -Infinity;
  /** By this time the deadline has certainly passed. */
  latestDeadline = Infinity;

  constructor(
    private readonly server: Pick<ServerConnection, "speed" | "latency">,
    first: Reply<"state">,
  ) {
    this.narrow(first);
  }

  narrow({ body, sentAt, receivedAt }: Reply<"state">): void {
    if (body.plan_time > 0) this.earliestDeadline = Math.max(this.earliestDeadline, sentAt + body.plan_time);
    this.latestDeadline = Math.min(this.latestDeadline, receivedAt + body.plan_time);
  }

  /** The latest that a moment of the official timeline can be. */
  latest(officialTime: number): number {
    return this.latestDeadline + this.server.speed.scaled(officialTime - TIMELINE.deadline);
  }

  /** Milliseconds from the game's start, erring early. */
  sinceStart(time: number): number {
    return time - this.latest(0);
  }

  /** When the last plan has to be sent. */
  lastCall(): number {
    return this.earliestDeadline - this.server.latency.margin();
  }
}
