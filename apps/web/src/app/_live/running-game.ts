import { TIMELINE } from "@slalom/sim";

/** The next game reaches the page a moment after it starts. */
export const HANDOVER_MS = 1500;

/** The game that is running by the clock, `time` after the start of the last game that the bot saw. */
export function findRunningId(seenId: number, time: number, timeScale: number): number {
  if (!Number.isFinite(time) || time < TIMELINE.period + HANDOVER_MS / timeScale) return seenId;
  return seenId + Math.floor(time / TIMELINE.period);
}
