import type { Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";

const PLANNING_MS = TIMELINE.deadline - TIMELINE.reveal;
/** A time scale below this is a fast arena's. An official server that is catching up already seems to have 0.9. */
export const CLEARLY_FASTER = 0.7;
/** For the rounding of times to whole milliseconds, on the fastest arena. */
const TOLERANCE = 1.05;

/** How fast the server's timeline runs. The official one always has a scale of 1, but an arena may be faster. */
export class ServerSpeed {
  /** The server's timeline over the official one: 0.2 on an arena at speed 5. */
  timeScale = 1;
  private isMeasured = false;
  private last: { gameId: number; deadline: number; wallDeadline: number } | undefined;

  /** Converts milliseconds of the official timeline to this server's. */
  scaled(milliseconds: number): number {
    return milliseconds * this.timeScale;
  }

  /** A state from before the reveal gives the exact scale. A later one gives only an estimate, from two games' deadlines. */
  observe({ body: { game_id, optional_time, plan_time }, receivedAt }: Reply<"state">, wall: number): void {
    if (plan_time === 0) return;
    const { last } = this;
    const next = { gameId: game_id, deadline: receivedAt + plan_time, wallDeadline: wall + plan_time };
    this.last = next;
    const allows = (scale: number): boolean => plan_time <= TOLERANCE * scale * PLANNING_MS;

    if (optional_time > 0 && plan_time > optional_time) {
      const scale = (plan_time - optional_time) / PLANNING_MS;
      this.timeScale = Math.abs(scale - 1) < 0.01 ? 1 : scale;
      this.isMeasured = true;
    } else if (!allows(this.timeScale)) {
      this.timeScale = Math.max(1, plan_time / PLANNING_MS);
      this.isMeasured = false;
    } else if (last && !this.isMeasured && game_id > last.gameId) {
      // The monotonic clock stops while the machine is suspended, and the wall clock may be set back.
      const elapsed = Math.max(next.deadline - last.deadline, next.wallDeadline - last.wallDeadline);
      const scale = elapsed / (game_id - last.gameId) / TIMELINE.period;
      if (allows(scale) && scale < CLEARLY_FASTER * this.timeScale) this.timeScale = scale;
    }
  }
}
