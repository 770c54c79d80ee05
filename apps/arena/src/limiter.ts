import type { ApiRoute } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";
import { makeErrorReply } from "./error-reply";

/** One slot for each player on each route. An early call is held until the slot frees, and then races any others held. */
export class Limiter {
  private readonly admittedAt = new Map<string, number>();

  constructor(
    private readonly clock: Clock,
    private readonly interval: number,
  ) {}

  async admit(player: string, route: ApiRoute): Promise<void> {
    const slot = `${route} ${player}`;
    const previous = this.admittedAt.get(slot);
    if (previous !== undefined) await this.clock.sleepUntil(previous + this.interval);
    if (this.admittedAt.get(slot) !== previous) throw makeErrorReply(400, "error_time_limit");
    this.admittedAt.set(slot, this.clock.now());
  }
}
