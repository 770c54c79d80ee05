/** Our place in the standings if some games had gone otherwise. Whoever we pass in a game drops a rank in it. */
import type { ResultRow } from "@slalom/db";
import { basePoints, periodOf, placeTotals, type Standing } from "@slalom/sim";
import { groupByGame } from "./games";

interface WhatIf {
  readonly place: number;
  /** The rank points that we would have gained, and the games that would have changed. */
  readonly gain: bigint;
  readonly games: number;
}

export type WhatIfs = Readonly<Record<"oneMorePoint" | "noMissedGames" | "everyTieWon", WhatIf>>;

/** In a missed game, we take our median rank in this many of the nearest games that we played. */
const NEIGHBOURS = 10;

/** `inReach` is as `listResultsInReach` gives it. */
export function whatIfs(standings: readonly Standing[], inReach: readonly ResultRow[], us: string): WhatIfs {
  const games = groupByGame(inReach);
  const played = inReach.filter(({ player }) => player === us);

  const replay = (rankIn: (game: readonly ResultRow[], ours: ResultRow | undefined) => number | undefined): WhatIf => {
    const gains = new Map<string, bigint>();
    let changed = 0;
    for (const game of games) {
      const ours = game.find(({ player }) => player === us);
      const rank = rankIn(game, ours);
      if (rank === undefined || rank === ours?.rank) continue;
      changed++;
      const doubling = BigInt(periodOf(game[0]?.gameId ?? 1));
      const add = (player: string, points: number): unknown =>
        gains.set(player, (gains.get(player) ?? 0n) + (BigInt(points) << doubling));
      add(us, basePoints(rank) - (ours ? basePoints(ours.rank) : 0));
      for (const other of game)
        if (other !== ours && other.rank >= rank)
          add(other.player, basePoints(other.rank + 1) - basePoints(other.rank));
    }
    const after = placeTotals(
      standings.map((each) => ({ ...each, total: each.total + (gains.get(each.player) ?? 0n) })),
    );
    return { place: after.find(({ player }) => player === us)?.place ?? 0, gain: gains.get(us) ?? 0n, games: changed };
  };
  const countAhead = (game: readonly ResultRow[], ours: ResultRow, lead: number): number =>
    game.filter((other) => other !== ours && other.score === ours.score + lead).length;

  return {
    everyTieWon: replay((game, ours) => ours && Math.max(1, ours.rank - countAhead(game, ours, 0))),
    // We would then tie with those who were one point ahead, and are taken to win half of those ties.
    oneMorePoint: replay(
      (game, ours) =>
        ours &&
        Math.max(1, ours.rank - countAhead(game, ours, 0) - ((countAhead(game, ours, 1) + (ours.gameId % 2)) >> 1)),
    ),
    noMissedGames: replay((game, ours) => {
      const rank = ours ? undefined : usualRank(played, game[0]?.gameId ?? 0);
      return rank && Math.min(rank, game.length + 1);
    }),
  };
}

function usualRank(played: readonly ResultRow[], gameId: number): number | undefined {
  const nearest = played
    .toSorted((a, b) => Math.abs(a.gameId - gameId) - Math.abs(b.gameId - gameId))
    .slice(0, NEIGHBOURS);
  return nearest.map(({ rank }) => rank).sort((a, b) => a - b)[nearest.length >> 1];
}
