import type { ResultRow } from "@slalom/db";
import { basePoints, DOUBLING_PERIOD, periodOf, rankPoints } from "@slalom/sim";

/** What a rank earns over a range of games. */
export function pointsOver(rank: number, from: number, to: number): bigint {
  let sum = 0n;
  for (let gameId = from; gameId <= to; ) {
    const end = Math.min(to, (periodOf(gameId) + 1) * DOUBLING_PERIOD);
    sum += rankPoints(rank, gameId) * BigInt(end - gameId + 1);
    gameId = end + 1;
  }
  return sum;
}

/** A rank's points over first place's. */
export const worthOf = (rank: number): number => basePoints(rank) / basePoints(1);

/** Splits results that are in the order of game and rank. */
export function groupByGame(results: readonly ResultRow[]): ResultRow[][] {
  const games: ResultRow[][] = [];
  for (const result of results) {
    const last = games.at(-1);
    if (last?.[0]?.gameId === result.gameId) last.push(result);
    else games.push([result]);
  }
  return games;
}
