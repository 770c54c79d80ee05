/** Arithmetic on the results of games. */
import type { ResultRow } from "@slalom/db";
import { DOUBLING_PERIOD, getPeriod, rankPoints } from "@slalom/sim";

/** One game's results, the winner's first. */
export type GameResults = readonly ResultRow[];

/** Ranks that are equally likely. */
export interface RankRange {
  readonly best: number;
  readonly worst: number;
}

/** What a rank earns over a range of games. */
export function sumRankPoints(rank: number, from: number, to: number): bigint {
  let sum = 0n;
  for (let gameId = from; gameId <= to; ) {
    const end = Math.min(to, (getPeriod(gameId) + 1) * DOUBLING_PERIOD);
    sum += rankPoints(rank, gameId) * BigInt(end - gameId + 1);
    gameId = end + 1;
  }
  return sum;
}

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

/** With a higher score we pass those below it, and are as likely to take any place among those whom we then tie. */
export function findRanksWithExtraScore(game: GameResults, ours: ResultRow, extraScore: number): RankRange {
  if (extraScore === 0) return { best: ours.rank, worst: ours.rank };
  const ahead = game.filter(({ rank }) => rank < ours.rank);
  const target = ours.score + extraScore;
  const worst = ours.rank - ahead.filter(({ score }) => score < target).length;
  return { best: worst - ahead.filter(({ score }) => score === target).length, worst };
}
