import { TIMELINE } from "@slalom/sim";
import type { Contest, Outputs } from "~/lib/api";

export type LiveGame = Outputs["live"]["game"];

export interface Moment {
  /** The last game that the bot saw, and the time since its start on the official timeline. */
  readonly seenId: number;
  readonly time: number;
  /** Whether the next game is overdue, and the game that is running by the clock. */
  readonly isOverdue: boolean;
  readonly runningId: number;
}

/** The next game reaches the page a moment after it starts. */
const HANDOVER_MS = 1500;

/** Where a contest is at the time `now`. A game that is not on the wall clock, as in a simulation, counts as just over. */
export function findMoment({ source, isPractice, timeScale }: Contest, live: LiveGame, now: number): Moment {
  const seenId = live?.gameId ?? 0;
  const justOver = { seenId, time: TIMELINE.period, isOverdue: true, runningId: seenId };
  if (source !== "live" || !live?.startAt) return justOver;
  const time = (now - live.startAt) / timeScale;
  const isOverdue = time >= TIMELINE.period + HANDOVER_MS / timeScale;
  // A practice arena stops with the bot, so its clock does not run on.
  if (isOverdue && isPractice) return justOver;
  return { seenId, time, isOverdue, runningId: seenId + (isOverdue ? Math.floor(time / TIMELINE.period) : 0) };
}
