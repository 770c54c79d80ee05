/** Tells whether a server is still in the run that a stored contest belongs to. The protocol gives runs no id. */
import { isDeepStrictEqual } from "node:util";
import { TIMELINE, type WireGame } from "@slalom/sim";

/** Far more than our clock's error, and far less than the one game by which two runs differ at the least. */
const TOLERANCE_MS = 3000;
/** On a fast arena, a stall of ours can be longer than that. Restarting one takes longer still. */
const MIN_TOLERANCE_MS = 400;

export interface ObservedGame {
  readonly gameId: number;
  readonly targets: WireGame | null;
  /** Unknown for a game that was over. Unlike the start, it holds whatever the server's speed. */
  readonly deadline?: { readonly wall: number; readonly monotonic?: number };
}

/** Compares the required targets, and is false where either are unknown. */
export function targetsDiffer(a: WireGame | null, b: WireGame | null): boolean {
  return a !== null && b !== null && !isDeepStrictEqual(a.required, b.required);
}

/** Judges by ids, targets and our own clocks. Where those leave doubt, the server has to settle it. */
export function followsOn(
  last: ObservedGame,
  next: ObservedGame,
  timeScale: number,
): "yes" | "no" | "likely" | "unlikely" {
  const gamesOn = next.gameId - last.gameId;
  if (gamesOn < 0 || (gamesOn === 0 && targetsDiffer(last.targets, next.targets))) return "no";
  const from = last.deadline;
  const to = next.deadline;
  // A bot that joins between two games never learns the deadline of the first.
  if (!from || !to) return gamesOn <= (from ? 0 : 1) ? "likely" : "unlikely";

  // Either clock may vouch for it: the wall clock can be set, and the monotonic one stops in a suspend.
  const tolerance = Math.max(TOLERANCE_MS, MIN_TOLERANCE_MS / timeScale);
  const isOnSchedule = (["wall", "monotonic"] as const).some((clock) => {
    const elapsed = ((to[clock] ?? Number.NaN) - (from[clock] ?? Number.NaN)) / timeScale;
    // A server that is catching up starts each game as soon as the last is over.
    return elapsed > gamesOn * TIMELINE.deadline - tolerance && elapsed < gamesOn * TIMELINE.period + tolerance;
  });
  return isOnSchedule ? "yes" : "unlikely";
}
