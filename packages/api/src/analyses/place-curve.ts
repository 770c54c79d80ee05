/**
 * Our place in the standings if we had scored more. Whoever we pass in a game drops a rank in it. In a new tie we are as
 * likely to take any of the tied ranks, and every player gets the expected value of the rank points.
 */
import type { ResultRow } from "@slalom/db";
import { basePoints, compareTotals, getPeriod, type Standing } from "@slalom/sim";

interface CurvePoint {
  readonly extraScore: number;
  readonly place: number;
}

/** Our result in a game, and the results ranked ahead of it, the nearest first. */
interface Game {
  readonly ours: ResultRow;
  readonly ahead: readonly ResultRow[];
}

const EXTRA_SCORES = [...Array(21).keys(), 25, 30, 40, 50, 75, 100, 150, 200];

function findPlace(standings: readonly Standing[], ours: Standing, games: readonly Game[], extraScore: number): number {
  // Gains are in units of the last game's weight, so that they fit a double at any game id.
  const lastPeriod = getPeriod(games.at(-1)?.ours.gameId ?? 1);
  const gains = new Map<string, number>();
  for (const { ours: own, ahead } of games) {
    const weight = 2 ** (getPeriod(own.gameId) - lastPeriod);
    const add = (player: string, points: number): unknown =>
      gains.set(player, (gains.get(player) ?? 0) + weight * points);
    const target = own.score + extraScore;
    const reached = ahead.filter(({ score }) => score <= target);
    const best = reached.at(-1)?.rank ?? own.rank;
    const choices = 1 + reached.filter(({ score }) => score === target).length;
    for (let rank = best; rank < best + choices; rank++)
      add(own.player, (basePoints(rank) - basePoints(own.rank)) / choices);
    for (const { player, rank } of reached)
      add(player, Math.min(1, (rank - best + 1) / choices) * (basePoints(rank + 1) - basePoints(rank)));
  }
  const change = (standing: Standing): Standing => ({
    ...standing,
    total: standing.total + (BigInt(Math.round(gains.get(standing.player) ?? 0)) << BigInt(lastPeriod)),
  });
  // Nobody gains but us, so only those who are ahead now can be ahead then.
  const changed = change(ours);
  return 1 + standings.slice(0, ours.place - 1).filter((each) => compareTotals(change(each), changed) < 0).length;
}

/**
 * Our place with each extra score in every game that we played. The curve ends at first place, or where we would win
 * all of those games. `results` are ours and those ahead of us, by game and rank.
 */
export function computePlaceCurve(
  standings: readonly Standing[],
  ours: Standing,
  results: readonly ResultRow[],
): CurvePoint[] {
  const games = results.flatMap((own, i) => {
    if (own.player !== ours.player) return [];
    const before = results.slice(Math.max(0, i - own.rank + 1), i);
    return [
      { ours: own, ahead: before.filter(({ gameId, rank }) => gameId === own.gameId && rank < own.rank).reverse() },
    ];
  });
  const worstDeficit = Math.max(0, ...games.map((game) => (game.ahead.at(-1)?.score ?? 0) - game.ours.score));
  const assess = (extraScore: number): CurvePoint => ({
    extraScore,
    place: findPlace(standings, ours, games, extraScore),
  });
  /** The points after `from`, up to `to`. Bisection adds the least extra score that reaches each place between the two. */
  const refine = (from: CurvePoint, to: CurvePoint): CurvePoint[] => {
    if (from.place === to.place || to.extraScore - from.extraScore === 1) return [to];
    const middle = assess((from.extraScore + to.extraScore) >> 1);
    return [...refine(from, middle), ...refine(middle, to)];
  };

  let last = { extraScore: 0, place: ours.place };
  const curve = [last];
  for (const extraScore of EXTRA_SCORES.slice(1)) {
    if (last.place === 1 || last.extraScore > worstDeficit) break;
    for (const point of refine(last, assess(extraScore))) {
      if (last.place > 1) curve.push(point);
      last = point;
    }
  }
  return curve;
}
