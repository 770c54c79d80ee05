import type { Clock } from "@slalom/protocol";

/** Keeps background work away from a game's last call: SQLite blocks our thread, and a replay blocks the server's. */
export class DeadlineGuard {
  private from = Infinity;
  private until = -Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly stop: AbortSignal,
  ) {}

  reserve(from: number, until: number): void {
    [this.from, this.until] = [from, until];
  }

  /** Resolves at once, or at the end of the reserved time. */
  async waitUntilClear(): Promise<void> {
    if (this.clock.now() >= this.from) await this.clock.sleepUntil(this.until, this.stop);
  }
}
