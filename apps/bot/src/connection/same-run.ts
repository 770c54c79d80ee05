/** Tells whether a server is still in the run that a stored contest belongs to. The protocol gives runs no id. */
import { isDeepStrictEqual } from "node:util";
import { TIMELINE, type WireGame } from "@slalom/sim";

/** How far a deadline may be off the schedule. Our clock errs far less, and two runs differ by at least a whole game. */
const TOLERANCE_MS = 3000;
/** A fast arena shrinks the tolerance, but not below a stall of our machine. Restarting an arena takes longer than this. */
const MIN_TOLERANCE_MS = 400;
/** A game at most this far after the last one is near. A busy machine can skip that many games of a fast arena. */
const NEAR_GAMES = 3;

export interface ObservedGame {
  readonly gameId: number;
  /** Unknown to a bot that only watches. */
  readonly targets?: WireGame | null;
  /** Unknown for a game that was already over. Unlike a game's start, the deadline is known without the server's speed. */
  readonly deadline?: { readonly wall: number; readonly monotonic?: number };
}

/** Compares the required targets, and is false where either are unknown. */
export function targetsDiffer(a?: WireGame | null, b?: WireGame | null): boolean {
  return !!a && !!b && !isDeepStrictEqual(a.required, b.required);
}

/** Whether `next` is in the same run as `last`, by ids, targets and our own clocks. The server must settle any doubt. */
export function judgeSameRun(
  last: ObservedGame,
  next: ObservedGame,
  timeScale: number,
  wallTime: number,
): "yes" | "no" | "likely" | "unlikely" {
  const gamesOn = next.gameId - last.gameId;
  if (gamesOn < 0 || (gamesOn === 0 && targetsDiffer(last.targets, next.targets))) return "no";
  const from = last.deadline;
  // A bot that joins between two games never learns the deadline of the first.
  if (!from) return gamesOn <= NEAR_GAMES ? "likely" : "unlikely";
  if (!next.deadline && gamesOn === 0) return "likely";
  // A later game that was already over has ended by now at the latest.
  const to: ObservedGame["deadline"] = next.deadline ?? { wall: wallTime };

  // One clock that agrees is enough, since the wall clock can be set, and the monotonic one stops in a suspend.
  const elapsedTimes = [to.wall - from.wall, (to.monotonic ?? Number.NaN) - (from.monotonic ?? Number.NaN)];
  const tolerance = Math.max(TOLERANCE_MS * timeScale, MIN_TOLERANCE_MS);
  // A server that is catching up starts each game as soon as the last is over.
  const shortest = gamesOn * TIMELINE.deadline * timeScale;
  const longest = gamesOn * TIMELINE.period * timeScale;
  const isOnSchedule = elapsedTimes.some((elapsed) => elapsed > shortest - tolerance && elapsed < longest + tolerance);
  // The schedule's range widens with each game, until a restart of the server fits into it.
  if (isOnSchedule) return next.deadline && gamesOn <= NEAR_GAMES ? "yes" : "likely";

  // On a fast arena, a busy machine or a speed that is not yet known can put the next few games off the schedule.
  const isLate = !elapsedTimes.some((elapsed) => elapsed > 0 && elapsed < longest + TOLERANCE_MS);
  return gamesOn > 0 && gamesOn <= NEAR_GAMES && !isLate ? "likely" : "unlikely";
}
