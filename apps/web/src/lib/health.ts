import type { Heartbeat } from "@slalom/db";

/** The bot beats every 2 s. */
const SILENCE_MS = 7000;

export function isBeating(heartbeat: Heartbeat | null, now: number): boolean {
  return heartbeat !== null && !heartbeat.isStopped && now - heartbeat.at < SILENCE_MS;
}
