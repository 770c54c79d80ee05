/** Tells whether a server is still in the run that a stored contest belongs to. The protocol gives runs no id. */
import { isDeepStrictEqual } from "node:util";
import type { GameMark } from "@slalom/db";
import type { Body } from "@slalom/protocol";
import { type SpelledGame, TIMELINE } from "@slalom/sim";

/** Far more than our clock's error, and far less than the one game by which two runs differ at the least. */
const TOLERANCE_MS = 3000;
/** On a fast arena, a stall of ours can be longer than that. Restarting one takes longer still. */
const MIN_TOLERANCE_MS = 400;

/** A game as we saw it. */
export interface Sighting {
  readonly gameId: number;
  readonly targets: SpelledGame | null;
  /** By our clock, and unknown for a game that was over. Unlike the start, it holds whatever the server's speed. */
  readonly deadline: number | undefined;
}

/** Compares the required targets, and is false where either are unknown. */
export function targetsDiffer(a: SpelledGame | null, b: SpelledGame | null): boolean {
  return a !== null && b !== null && !isDeepStrictEqual(a.required, b.required);
}

export function isSameGame(a: Body<"state">, b: Body<"state">): boolean {
  return a.game_id === b.game_id && !targetsDiffer(a, b);
}

/** Judges by ids, targets and our own clock. Where those leave doubt, the server's history has to settle it. */
export function followsOn(last: Sighting, next: Sighting, timeScale: number): "yes" | "no" | "likely" | "unlikely" {
  const gamesOn = next.gameId - last.gameId;
  if (gamesOn < 0 || (gamesOn === 0 && targetsDiffer(last.targets, next.targets))) return "no";
  if (last.deadline === undefined || next.deadline === undefined) return gamesOn === 0 ? "likely" : "unlikely";

  // A server that is catching up starts each game as soon as the last is over.
  const elapsed = (next.deadline - last.deadline) / timeScale;
  const tolerance = Math.max(TOLERANCE_MS, MIN_TOLERANCE_MS / timeScale);
  const isOnSchedule =
    elapsed > gamesOn * TIMELINE.deadline - tolerance && elapsed < gamesOn * TIMELINE.period + tolerance;
  return isOnSchedule ? "yes" : "unlikely";
}

/** A game's start by the server's clock is its fingerprint. Undefined where no stored game has one yet. */
export function sharesHistory(
  marks: readonly GameMark[],
  history: Readonly<Body<"history">["history"]>,
): boolean | undefined {
  const anchor = marks.findLast(({ startAt }) => startAt !== null);
  return anchor && history.some(({ game_id, start_at }) => game_id === anchor.id && start_at === anchor.startAt);
}
