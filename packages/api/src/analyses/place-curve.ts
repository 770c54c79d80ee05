/**
 * Our place in the standings if we had scored more. Whoever we pass in a game drops a rank in it. In a new tie we are as
 * likely to take any of the tied ranks, and every player gets the expected value of the rank points.
 */
import type { PlayersAhead } from "@slalom/db";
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
  games: readonly PlayersAhead[],
): CurvePoint[] {
  // Gains are in units of the last game's weight, so that they fit a double at any game id.
  const lastPeriod = getPeriod(games.at(-1)?.gameId ?? 1);
  const names = new Set(rivals.map(({ player }) => player));
  const rivalIndexes = games.map(({ players }) => players.map((_, i) => i).filter((i) => names.has(players[i] ?? "")));

  const assess = (extraScore: number): CurvePoint => {
    const gains = new Map<string, number>();
    for (const [index, { gameId, ourRank, players, ranks, leads }] of games.entries()) {
      const weight = 2 ** (getPeriod(gameId) - lastPeriod);
      const move = (player: string, from: number, to: number, chance: number): unknown =>
        gains.set(player, (gains.get(player) ?? 0) + weight * chance * (basePoints(to) - basePoints(from)));
      let best = ourRank;
      let choices = 1;
      leads.forEach((lead, i) => {
        if (lead <= extraScore) best = Math.min(best, ranks[i] ?? best);
        if (lead === extraScore) choices++;
      });
      for (let rank = best; rank < best + choices; rank++) move(ours.player, ourRank, rank, 1 / choices);
      for (const i of rivalIndexes[index] ?? []) {
        const rank = ranks[i] ?? 0;
        if ((leads[i] ?? 0) <= extraScore)
          move(players[i] ?? "", rank, rank + 1, Math.min(1, (rank - best + 1) / choices));
      }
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
  const widestLead = Math.max(0, ...games.map(({ leads }) => leads.reduce((a, b) => Math.max(a, b), 0)));
  let from = { extraScore: 0, place: ours.place };
  const curve = [from];
  // A small extra score passes few players and so is quick to assess. It doubles until it wins every game.
  while (from.place > 1 && from.extraScore <= widestLead) {
    const to = assess(2 * from.extraScore + 1);
    curve.push(...listSteps(from, to));
    from = to;
  }
  return curve;
}
