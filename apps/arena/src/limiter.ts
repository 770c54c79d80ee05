import type { Clock, Route } from "@slalom/protocol";
import { refusal } from "./refusal";

/** One slot for each player on each route. An early call is held until the slot frees, and then races any others held. */
export class Limiter {
  private readonly stamps = new Map<string, number>();

  constructor(
    private readonly clock: Clock,
    private readonly interval: number,
  ) {}

  async admit(player: string, route: Route): Promise<void> {
    const slot = `${route} ${player}`;
    const previous = this.stamps.get(slot);
    if (previous !== undefined) await this.clock.sleepUntil(previous + this.interval);
    if (this.stamps.get(slot) !== previous) throw refusal(400, "error_time_limit");
    this.stamps.set(slot, this.clock.now());
  }
}
