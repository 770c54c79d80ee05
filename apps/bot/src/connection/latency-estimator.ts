import type { ServerSpeed } from "./server-speed";

/** About a game's worth of calls, so that the figures follow a latency that drifts. */
const NUM_REMEMBERED = 12;
/** What a shared server may add to the last call, since rivals' last plans queue ahead of it. */
const QUEUEING_MS = 200;
const MAX_MARGIN_MS = 3000;
/** A call that has taken this much longer than usual is given up: waiting on would cost more than the retry. */
const BASE_TIMEOUT_MS = 1200;
/** However fast the arena runs, a busy machine can stall a call for this long. */
const MIN_TIMEOUT_MS = 150;
const MAX_TIMEOUT_MS = 6000;

/** Recent round trips, and the margins and timeouts that follow from them. */
export class LatencyEstimator {
  private roundTrips: number[] = [];
  private timeoutsInARow = 0;

  constructor(private readonly speed: ServerSpeed) {}

  addRoundTrip(milliseconds: number): void {
    this.roundTrips = [...this.roundTrips.slice(1 - NUM_REMEMBERED), milliseconds];
    this.timeoutsInARow = 0;
  }

  addTimeout(): void {
    this.timeoutsInARow++;
  }

  median(): number | null {
    return this.roundTrips.toSorted((a, b) => a - b)[this.roundTrips.length >> 1] ?? null;
  }

  slowest(): number {
    return Math.max(0, ...this.roundTrips);
  }

  /** How long before the deadline the last plan is sent. */
  margin(): number {
    return Math.min(this.speed.scaled(QUEUEING_MS) + 1.5 * this.slowest(), this.speed.scaled(MAX_MARGIN_MS));
  }

  /** It doubles after every second timeout in a row, in case the link has only become very slow. */
  timeout(): number {
    const base = Math.max(MIN_TIMEOUT_MS, this.speed.scaled(BASE_TIMEOUT_MS));
    const usual = base + 2 * (this.median() ?? base / 2);
    return Math.min(usual * 2 ** Math.floor(this.timeoutsInARow / 2), MAX_TIMEOUT_MS);
  }
}
