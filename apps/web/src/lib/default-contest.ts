/** The one that the bot is playing, and else the latest. */
export function defaultContest<Contest extends { isPlaying: boolean }>(
  contests: readonly Contest[],
): Contest | undefined {
  return contests.find(({ isPlaying }) => isPlaying) ?? contests[0];
}
