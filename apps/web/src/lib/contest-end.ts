import { CONTEST_GAMES, TIMELINE } from "@slalom/sim";
import type { Contest } from "./api";

/**
 * Whether a contest has ended, `absentMs` after the bot last saw it. A contest that has no known end, or that the bot
 * never joined, is given the length of an official contest from that moment.
 */
export function hasEnded(contest: Contest | undefined, absentMs: number): boolean {
  const gamesLeft = contest?.endsAt == null ? CONTEST_GAMES : contest.endsAt - contest.lastGameId;
  // The last game that the bot saw may have only just started.
  return gamesLeft <= 0 || absentMs > (gamesLeft + 1) * TIMELINE.period * (contest?.timeScale ?? 1);
}
