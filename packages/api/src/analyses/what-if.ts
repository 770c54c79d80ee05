/**
 * Our place in the standings if some games had gone otherwise. Whoever we pass in a game drops a rank in it. Where our
 * new rank could be any of several, as in a new tie, every player gets the expected value of the rank points.
 */
import type { ResultRow } from "@slalom/db";
import { basePoints, getPeriod, placeTotals, type Standing } from "@slalom/sim";
import { findRanksWithExtraScore, type GameResults, groupByGame, type RankRange } from "./results";

interface WhatIf {
  readonly place: number;
  /** The rank points that we would have gained, and the games that would have changed. */
  readonly gain: bigint;
  readonly games: number;
}

export interface CurvePoint {
  readonly extraScore: number;
  readonly place: number;
}

export type WhatIfs = Readonly<Record<"oneMorePoint" | "noMissedGames" | "everyTieWon", WhatIf>>;

/** In a missed game, we take our median rank in this many of the nearest games that we played. */
const NEIGHBOURS = 10;
const EXTRA_SCORES = [...Array(21).keys(), 25, 30, 40, 50, 75, 100, 150, 200];

/** `findRanks` gives our new ranks in a game, or nothing for a game that stays as it was. */
function replay(
  standings: readonly Standing[],
  games: readonly GameResults[],
  us: string,
  findRanks: (game: GameResults, ours: ResultRow | undefined) => RankRange | undefined,
): WhatIf {
  // A period's points fit a double before their doubling, so only the sums become bigints.
  const periods = new Map<number, Map<string, number>>();
  let changed = 0;
  for (const game of games) {
    const ours = game.find(({ player }) => player === us);
    const ranks = findRanks(game, ours);
    if (!ranks || ranks.best === ours?.rank) continue;
    changed++;
    const period = getPeriod(game[0]?.gameId ?? 1);
    const gains = periods.get(period) ?? new Map<string, number>();
    periods.set(period, gains);
    const add = (player: string, points: number): unknown => gains.set(player, (gains.get(player) ?? 0) + points);

    const choices = ranks.worst - ranks.best + 1;
    for (let rank = ranks.best; rank <= ranks.worst; rank++) add(us, basePoints(rank) / choices);
    if (ours) add(us, -basePoints(ours.rank));
    for (const { player, rank } of game) {
      if (player === us || rank < ranks.best) continue;
      const chanceOfPassing = Math.min(1, (rank - ranks.best + 1) / choices);
      add(player, chanceOfPassing * (basePoints(rank + 1) - basePoints(rank)));
    }
  }

  const gains = new Map<string, bigint>();
  for (const [period, points] of periods)
    for (const [player, gain] of points)
      gains.set(player, (gains.get(player) ?? 0n) + (BigInt(Math.round(gain)) << BigInt(period)));
  const after = placeTotals(standings.map((each) => ({ ...each, total: each.total + (gains.get(each.player) ?? 0n) })));
  return { place: after.find(({ player }) => player === us)?.place ?? 0, gain: gains.get(us) ?? 0n, games: changed };
}

/**
 * Our place with each extra score in every game that we played. The curve ends at first place, or where we would win
 * all of those games. `ahead` is as `listResultsAhead` gives it.
 */
export function computePlaceCurve(
  standings: readonly Standing[],
  ahead: readonly ResultRow[],
  us: string,
): CurvePoint[] {
  const games = groupByGame(ahead).filter((game) => game.at(-1)?.player === us);
  const worstDeficit = games.reduce(
    (most, game) => Math.max(most, (game[0]?.score ?? 0) - (game.at(-1)?.score ?? 0)),
    0,
  );
  const assess = (extraScore: number): CurvePoint => {
    const findRanks = (game: GameResults, ours?: ResultRow): RankRange | undefined =>
      ours && findRanksWithExtraScore(game, ours, extraScore);
    return { extraScore, place: replay(standings, games, us, findRanks).place };
  };
  /** The points after `from`, up to `to`. Bisection adds the least extra score that reaches each place between the two. */
  const refine = (from: CurvePoint, to: CurvePoint): CurvePoint[] => {
    if (from.place === to.place || to.extraScore - from.extraScore === 1) return [to];
    const middle = assess((from.extraScore + to.extraScore) >> 1);
    return [...refine(from, middle), ...refine(middle, to)];
  };

  const curve: CurvePoint[] = [];
  for (const extraScore of EXTRA_SCORES) {
    const last = curve.at(-1);
    for (const point of last ? refine(last, assess(extraScore)) : [assess(extraScore)]) {
      curve.push(point);
      if (point.place <= 1) return curve;
    }
    if (extraScore > worstDeficit) break;
  }
  return curve;
}

/** `ahead` is as `listResultsAhead` gives it. */
export function computeWhatIfs(standings: readonly Standing[], ahead: readonly ResultRow[], us: string): WhatIfs {
  const games = groupByGame(ahead);
  const played = ahead.filter(({ player }) => player === us);
  const exactly = (rank: number): RankRange => ({ best: rank, worst: rank });
  return {
    everyTieWon: replay(
      standings,
      games,
      us,
      (game, ours) => ours && exactly(game.find(({ score }) => score === ours.score)?.rank ?? ours.rank),
    ),
    oneMorePoint: replay(standings, games, us, (game, ours) => ours && findRanksWithExtraScore(game, ours, 1)),
    noMissedGames: replay(standings, games, us, (game, ours) => {
      const rank = ours ? undefined : findUsualRank(played, game[0]?.gameId ?? 0);
      return rank === undefined ? undefined : exactly(Math.min(rank, game.length + 1));
    }),
  };
}

function findUsualRank(played: readonly ResultRow[], gameId: number): number | undefined {
  const nearest = played
    .toSorted((a, b) => Math.abs(a.gameId - gameId) - Math.abs(b.gameId - gameId))
    .slice(0, NEIGHBOURS);
  return nearest.map(({ rank }) => rank).sort((a, b) => a - b)[nearest.length >> 1];
}
