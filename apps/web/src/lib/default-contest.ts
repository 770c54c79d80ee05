import type { Contest } from "./api";

/** The contest that the bot is playing, else its last contest if that has games left, and else the latest. */
export function findDefaultContest(contests: readonly Contest[], playedId: number | null): Contest | undefined {
  // An imported archive of a live contest has a fingerprint.
  const lastPlayed = contests.find(({ source, fingerprint }) => source === "live" && fingerprint === null);
  const isUnfinished = lastPlayed && lastPlayed.lastGameId < (lastPlayed.endsAt ?? Infinity);
  return contests.find(({ id }) => id === playedId) ?? (isUnfinished ? lastPlayed : contests[0]);
}
