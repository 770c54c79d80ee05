/** Rank points double after this many games. */
export const DOUBLING_PERIOD = 30;

/** Totals reach 5.4e17, past a double's exact integers, so rank points are always BigInt. */
export function rankPoints(rank: number, gameId: number): bigint {
  if (!Number.isInteger(rank) || rank < 1) throw new RangeError(`a rank is a whole number from 1, not ${rank}`);
  if (!Number.isInteger(gameId) || gameId < 1) throw new RangeError(`game ids start at 1, not ${gameId}`);
  const n = BigInt(rank);
  const base = rank <= 16 ? 3n ** (n - 1n) * 4n ** (16n - n) : (3n ** 15n * 15n) / (n - 1n);
  return base << BigInt(Math.floor((gameId - 1) / DOUBLING_PERIOD));
}

export interface Result {
  readonly gameId: number;
  readonly player: string;
  readonly rank: number;
}

/** A player's rank points so far, and the last result, which breaks ties. */
export interface Tally {
  readonly player: string;
  readonly total: bigint;
  readonly lastGameId: number;
  readonly lastRank: number;
}

export interface Standing extends Tally {
  readonly place: number;
}

/** Negative where `a` is ahead: by total, then by the later last game, then by the better rank in it. */
export function compareTallies(a: Tally, b: Tally): number {
  if (a.total !== b.total) return a.total > b.total ? -1 : 1;
  return b.lastGameId - a.lastGameId || a.lastRank - b.lastRank;
}

export function placeTallies(tallies: Iterable<Tally>): Standing[] {
  return [...tallies].sort(compareTallies).map((tally, i) => ({ ...tally, place: i + 1 }));
}

/** The standings after `results`, which may come in any order, on top of any `earlier` ones. */
export function computeStandings(results: Iterable<Result>, earlier: readonly Tally[] = []): Standing[] {
  const tallies = new Map(earlier.map((tally) => [tally.player, tally]));
  for (const { gameId, player, rank } of results) {
    const before = tallies.get(player);
    const last = before && before.lastGameId > gameId ? before : { lastGameId: gameId, lastRank: rank };
    tallies.set(player, { ...last, player, total: (before?.total ?? 0n) + rankPoints(rank, gameId) });
  }
  return placeTallies(tallies.values());
}
