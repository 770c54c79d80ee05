/** Sorts results, which come newest first and may repeat, into the games that the bot should have played and did or did not. */
export class MissedGames {
  /** Games that are over or under way, and whose result is not yet known. */
  private readonly expected = new Set<number>();
  private lastSeenId: number | undefined;
  private lastPlayedId = 0;
  private lastMissedId = 0;

  constructor(
    /** Results are looked up only this far back. */
    private readonly backfill: number,
    private readonly onMissed: (gameId: number) => void,
    private readonly onPlayed: (gameId: number) => void,
  ) {}

  /** Games that were skipped since the last one count too. The game that the bot joins in may be nearly over, and does not. */
  gameSeen(gameId: number, isPaused: boolean): void {
    const from = Math.max((this.lastSeenId ?? gameId) + 1, gameId - this.backfill);
    for (let id = from; id <= gameId && !isPaused; id++) this.expected.add(id);
    this.lastSeenId = gameId;
  }

  resultKnown(gameId: number, isPlayed: boolean): void {
    const wasExpected = this.expected.delete(gameId);
    if (isPlayed) {
      this.lastPlayedId = Math.max(this.lastPlayedId, gameId);
    } else if (wasExpected) {
      this.lastMissedId = Math.max(this.lastMissedId, gameId);
      this.onMissed(gameId);
    }
    if (this.lastPlayedId >= this.lastMissedId && this.lastPlayedId > 0) this.onPlayed(this.lastPlayedId);
  }
}
