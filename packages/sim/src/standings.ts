/** Rank points double after this many games. */
export const DOUBLING_PERIOD = 30;

/** How often rank points have doubled by a game. Each run of games with the same number is a period. */
export function getPeriod(gameId: number): number {
  if (!Number.isInteger(gameId) || gameId < 1) throw new RangeError(`game ids start at 1, not ${gameId}`);
  return Math.floor((gameId - 1) / DOUBLING_PERIOD);
}

const TOP_POINTS = Array.from({ length: 16 }, (_, i) => Number(3n ** BigInt(i) * 4n ** BigInt(15 - i)));
const SIXTEENTH_POINTS = Math.min(...TOP_POINTS);

/** A rank's points before any doubling. */
export function basePoints(rank: number): number {
  if (!Number.isInteger(rank) || rank < 1) throw new RangeError(`a rank is a whole number from 1, not ${rank}`);
  return TOP_POINTS[rank - 1] ?? Math.floor((SIXTEENTH_POINTS * 15) / (rank - 1));
}

/** Totals pass a double's exact integers by game 570, and have 3,000 digits by game 300,000. So they are always BigInt. */
export function rankPoints(rank: number, gameId: number): bigint {
  return BigInt(basePoints(rank)) << BigInt(getPeriod(gameId));
}

export interface Result {
  readonly gameId: number;
  readonly player: string;
  readonly rank: number;
}

/** A player's rank points so far, and the last result, which breaks ties. */
export interface PlayerTotal {
  readonly player: string;
  readonly total: bigint;
  readonly lastGameId: number;
  readonly lastRank: number;
}

export interface Standing extends PlayerTotal {
  readonly place: number;
}

/** Negative where `a` is ahead: by total, then by the later last game, then by the better rank in it. */
export function compareTotals(a: PlayerTotal, b: PlayerTotal): number {
  if (a.total !== b.total) return a.total > b.total ? -1 : 1;
  return b.lastGameId - a.lastGameId || a.lastRank - b.lastRank;
}

export function placeTotals(totals: Iterable<PlayerTotal>): Standing[] {
  return [...totals]
    .sort(compareTotals)
    .map(({ player, total, lastGameId, lastRank }, i) => ({ player, total, lastGameId, lastRank, place: i + 1 }));
}

/** The standings after `results`, which may come in any order, on top of any `earlier` ones. */
export function computeStandings(results: Iterable<Result>, earlier: readonly PlayerTotal[] = []): Standing[] {
  const totals = new Map(earlier.map((entry) => [entry.player, entry]));
  for (const { gameId, player, rank } of results) {
    const before = totals.get(player);
    const last = before && before.lastGameId > gameId ? before : { lastGameId: gameId, lastRank: rank };
    totals.set(player, { ...last, player, total: (before?.total ?? 0n) + rankPoints(rank, gameId) });
  }
  return placeTotals(totals.values());
}
