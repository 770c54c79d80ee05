import type { Reply, Route } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";

/** About a game's worth of calls, so that the figures follow a latency that drifts. */
const REMEMBERED = 12;
/** What a shared server may add to the last call, since rivals' last plans queue ahead of it. */
const QUEUEING_MS = 200;
const MAX_MARGIN_MS = 3000;
/** A call that has taken this long is given up: waiting on would cost more than the retry. */
const PATIENCE_MS = 1200;
/** However fast the arena runs, a busy machine can stall a call for this long. */
const MIN_TIMEOUT_MS = 150;
const MAX_TIMEOUT_MS = 6000;
/** A server that is catching up has periods of 0.9, on the official timeline. */
const CLEARLY_FASTER = 0.7;

/** What the replies have shown of the way to the server: how slow it is, and how fast the server's timeline runs. */
export class Link {
  /** The server's timeline over the official one: 0.2 on an arena at speed 5. */
  timeScale = 1;
  private roundTrips: number[] = [];
  private timeoutsInARow = 0;
  private lastGame: { id: number; deadline: number } | undefined;

  /** Official milliseconds, on this server. */
  scaled(milliseconds: number): number {
    return milliseconds * this.timeScale;
  }

  noteReply({ sentAt, receivedAt }: Omit<Reply<Route>, "body">): void {
    this.roundTrips = [...this.roundTrips.slice(1 - REMEMBERED), receivedAt - sentAt];
    this.timeoutsInARow = 0;
  }

  noteTimeout(): void {
    this.timeoutsInARow++;
  }

  /** Before the reveal, a state shows the time from the reveal to the deadline. After it, only two games' deadlines tell. */
  noteState({ body: { game_id, optional_time, plan_time }, receivedAt }: Reply<"state">): void {
    if (plan_time === 0) return;
    const last = this.lastGame;
    this.lastGame = { id: game_id, deadline: receivedAt + plan_time };
    if (optional_time > 0 && plan_time > optional_time) {
      const scale = (plan_time - optional_time) / (TIMELINE.deadline - TIMELINE.reveal);
      this.timeScale = Math.abs(scale - 1) < 0.01 ? 1 : scale;
    } else if (last && game_id > last.id) {
      const scale = (this.lastGame.deadline - last.deadline) / (game_id - last.id) / TIMELINE.period;
      if (scale > 0 && scale < CLEARLY_FASTER * this.timeScale) this.timeScale = scale;
    }
  }

  medianRoundTrip(): number | null {
    return this.roundTrips.toSorted((a, b) => a - b)[this.roundTrips.length >> 1] ?? null;
  }

  slowestRoundTrip(): number {
    return Math.max(0, ...this.roundTrips);
  }

  /** How long before the deadline the last plan is sent. */
  margin(): number {
    return Math.min(this.scaled(QUEUEING_MS) + 1.5 * this.slowestRoundTrip(), this.scaled(MAX_MARGIN_MS));
  }

  /** It doubles after every second timeout in a row, in case the link has only become very slow. */
  timeout(): number {
    const patience = Math.max(MIN_TIMEOUT_MS, this.scaled(PATIENCE_MS));
    const usual = patience + 2 * (this.medianRoundTrip() ?? patience / 2);
    return Math.min(usual * 2 ** Math.floor(this.timeoutsInARow / 2), MAX_TIMEOUT_MS);
  }
}
