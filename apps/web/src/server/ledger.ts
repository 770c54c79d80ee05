import { compareTallies, rankPoints, type Tally } from "@slalom/sim";

/** A contest game by game, in columns. Entry i of each array is game i + 1. */
export interface Ledger {
  readonly numGames: number;
  /** The leader's total, rounded to a double. */
  readonly leaderTotals: readonly number[];
  /** Each player's rank, which is 0 in a missed game, and place in the standings, which is 0 before the first result. */
  readonly players: ReadonlyMap<string, { readonly ranks: readonly number[]; readonly places: readonly number[] }>;
}

type Running = { -readonly [Key in keyof Tally]: Tally[Key] } & {
  readonly ranks: readonly number[];
  readonly places: number[];
};

export function makeLedger(ranksByPlayer: ReadonlyMap<string, readonly number[]>): Ledger {
  const numGames = [...ranksByPlayer.values()].reduce((most, ranks) => Math.max(most, ranks.length), 0);
  const tallies = [...ranksByPlayer].map(
    ([player, ranks]): Running => ({ player, ranks, places: [], total: 0n, lastGameId: 0, lastRank: 0 }),
  );
  const leaderTotals: number[] = [];
  for (let gameId = 1; gameId <= numGames; gameId++) {
    for (const tally of tallies) {
      const rank = tally.ranks[gameId - 1];
      if (!rank) continue;
      tally.total += rankPoints(rank, gameId);
      tally.lastGameId = gameId;
      tally.lastRank = rank;
    }
    // In place, because the order of one game is nearly that of the next, and then sorting is nearly linear.
    tallies.sort(compareTallies);
    for (const [i, { places, lastGameId }] of tallies.entries()) places.push(lastGameId > 0 ? i + 1 : 0);
    leaderTotals.push(Number(tallies[0]?.total ?? 0));
  }
  return {
    numGames,
    leaderTotals,
    players: new Map(tallies.map(({ player, ranks, places }) => [player, { ranks, places }])),
  };
}
