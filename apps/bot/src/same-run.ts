/** Tells whether a server is still in the run that a stored contest belongs to. The protocol gives runs no id. */
import type { GameMark, GameRecord } from "@slalom/db";
import type { Body } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";

/** Far more than our clock's error, and far less than the one game by which two runs differ at the least. */
const TOLERANCE_MS = 3000;

export interface Sighting {
  readonly state: Body<"state">;
  /** The game's start by our wall clock. Unknown for a game that is over. */
  readonly startAt: number | undefined;
}

export function isSameGame(a: Body<"state">, b: Body<"state">): boolean {
  return a.game_id === b.game_id && JSON.stringify(a.required) === JSON.stringify(b.required);
}

/** Judges by ids, targets and our own clock. Where those leave doubt, the server's history has to settle it. */
export function followsOn(
  last: GameRecord,
  { state, startAt }: Sighting,
  timeScale: number,
): "yes" | "no" | "likely" | "unlikely" {
  const gamesOn = state.game_id - last.id;
  if (gamesOn < 0) return "no";
  if (gamesOn === 0 && last.targets && JSON.stringify(last.targets.required) !== JSON.stringify(state.required))
    return "no";
  if (startAt === undefined || last.seenStartAt === null) return gamesOn === 0 ? "likely" : "unlikely";

  // A server that is catching up starts each game as soon as the last is over.
  const elapsed = (startAt - last.seenStartAt) / timeScale;
  const isOnSchedule =
    elapsed > gamesOn * TIMELINE.deadline - TOLERANCE_MS && elapsed < gamesOn * TIMELINE.period + TOLERANCE_MS;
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
