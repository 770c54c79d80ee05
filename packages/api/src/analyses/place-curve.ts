/**
 * Our place in the standings if we had scored more. Whoever we pass in a game drops a rank in it. In a new tie we are as
 * likely to take any of the tied ranks, and every player gets the expected value of the rank points.
 */
import type { TopResults } from "@slalom/db";
import { basePoints, compareTotals, getPeriod, type Standing } from "@slalom/sim";

interface CurvePoint {
  readonly extraScore: number;
  readonly place: number;
}

/**
 * Our place, and then each better one with the least extra score in every game that reaches it. Nobody gains but us, so
 * only the `rivals` who are ahead of us now can be ahead then.
 */
export function computePlaceCurve(
  ours: Standing,
  rivals: readonly Standing[],
  tops: readonly TopResults[],
): CurvePoint[] {
  // Gains are in units of the last game's weight, so that they fit a double at any game id.
  const lastPeriod = getPeriod(ours.lastGameId || 1);
  const names = new Set(rivals.map(({ player }) => player));
  const games = tops.flatMap(({ gameId, players, ranks, scores }) => {
    const own = players.indexOf(ours.player);
    const [ourRank = 0, ourScore = 0] = [ranks[own], scores[own]];
    // Hundreds can be ahead of us. All that matters of most of them is their score, which many share.
    const levels = new Map<number, { lead: number; rank: number; count: number }>();
    const ahead: { player: string; lead: number; rank: number }[] = [];
    players.forEach((player, i) => {
      const rank = ranks[i] ?? 0;
      const lead = (scores[i] ?? 0) - ourScore;
      if (rank >= ourRank) return;
      const level = levels.get(lead) ?? { lead, rank, count: 0 };
      if (level.count++ === 0) levels.set(lead, level);
      level.rank = Math.min(level.rank, rank);
      if (names.has(player)) ahead.push({ player, lead, rank });
    });
    return levels.size > 0 ? { weight: 2 ** (getPeriod(gameId) - lastPeriod), ourRank, levels, ahead } : [];
  });

  const assess = (extraScore: number): CurvePoint => {
    const gains = new Map<string, number>();
    for (const { weight, ourRank, levels, ahead } of games) {
      const move = (player: string, from: number, to: number, chance: number): unknown =>
        gains.set(player, (gains.get(player) ?? 0) + weight * chance * (basePoints(to) - basePoints(from)));
      let best = ourRank;
      for (const { lead, rank } of levels.values()) if (lead <= extraScore && rank < best) best = rank;
      const choices = 1 + (levels.get(extraScore)?.count ?? 0);
      for (let rank = best; rank < best + choices; rank++) move(ours.player, ourRank, rank, 1 / choices);
      for (const { player, lead, rank } of ahead)
        if (lead <= extraScore) move(player, rank, rank + 1, Math.min(1, (rank - best + 1) / choices));
    }
    const change = (standing: Standing): Standing => ({
      ...standing,
      total: standing.total + (BigInt(Math.round(gains.get(standing.player) ?? 0)) << BigInt(lastPeriod)),
    });
    return { extraScore, place: 1 + rivals.filter((rival) => compareTotals(change(rival), change(ours)) < 0).length };
  };

  /** The points after `from`, up to `to`, at which our place changes. They are found by bisection. */
  const listSteps = (from: CurvePoint, to: CurvePoint): CurvePoint[] => {
    if (from.place === to.place) return [];
    if (to.extraScore - from.extraScore === 1) return [to];
    const middle = assess((from.extraScore + to.extraScore) >> 1);
    return [...listSteps(from, middle), ...listSteps(middle, to)];
  };
  let from = { extraScore: 0, place: ours.place };
  const curve = [from];
  // A small extra score passes few players and so is quick to assess. It doubles until it wins every game.
  while (from.place > 1 && games.some(({ levels }) => Math.max(...levels.keys()) >= from.extraScore)) {
    const to = assess(2 * from.extraScore + 1);
    curve.push(...listSteps(from, to));
    from = to;
  }
  return curve;
}
