/**
 * What is certain about the games still to come, whatever the present players do. This module runs in a browser too.
 *
 * A rank earns the same multiple of a game's weight in every game. So what a rank earns in all the games left is one
 * number, and the best that j rivals can do together is to share ranks 1 to j of every game.
 */
import { basePoints, DOUBLING_PERIOD, getPeriod, type Standing } from "@slalom/sim";

export interface Outlook {
  /** The last game that is looked ahead to. */
  readonly horizon: number;
  readonly gamesLeft: number;
  /** For winning every game that is left, and every game that is over. */
  readonly pointsLeft: bigint;
  readonly pointsPast: bigint;
  readonly place: number;
  /** No results can put us outside these places. */
  readonly best: number;
  readonly worst: number;
  /** The player just ahead, and whether winning every game would pass them: whatever they do, or only with their help. */
  readonly next: {
    readonly player: string;
    readonly gap: bigint;
    readonly passing: "certain" | "possible" | "impossible";
  } | null;
  /** For the leader: the worst rank that keeps the lead if we take it in every game. Null where we may miss them all. */
  readonly safeRank: number | null;
}

/** The sum of the games' weights, where the first game of a contest weighs 1. */
function sumWeights(from: number, to: number): bigint {
  let sum = 0n;
  for (let gameId = from; gameId <= to; ) {
    const end = Math.min(to, (getPeriod(gameId) + 1) * DOUBLING_PERIOD);
    sum += BigInt(end - gameId + 1) << BigInt(getPeriod(gameId));
    gameId = end + 1;
  }
  return sum;
}

/** A contest with no known end is looked at for one more doubling. Null where nothing is left to decide. */
export function computeOutlook(
  { gameId, standings }: { readonly gameId: number; readonly standings: readonly Standing[] },
  us: string | null,
  endsAt: number | null,
): Outlook | null {
  const horizon = endsAt ?? gameId + DOUBLING_PERIOD;
  const gamesLeft = horizon - gameId;
  const ours = standings.find(({ player }) => player === us);
  if (!ours || gamesLeft <= 0 || standings.length < 2) return null;

  const weight = sumWeights(gameId + 1, horizon);
  const earn = (rank: number): bigint => BigInt(basePoints(rank)) * weight;
  const gaps = standings.slice(0, ours.place - 1).map(({ total }) => total - ours.total);
  const leads = standings.slice(ours.place).map(({ total }) => ours.total - total);
  const ahead = standings[ours.place - 2];
  const gap = gaps.at(-1) ?? 0n;
  const lead = leads[0] ?? 0n;
  // Of equal totals, the better rank in the latest game comes first. So a player who draws level passes.
  const passing = gap <= earn(1) - earn(2) ? "certain" : gap <= earn(1) ? "possible" : "impossible";
  let safeRank = 1;
  while (safeRank < standings.length && lead + earn(safeRank + 1) > earn(1)) safeRank++;
  return {
    ...{ horizon, gamesLeft, pointsLeft: earn(1), pointsPast: BigInt(basePoints(1)) * sumWeights(1, gameId) },
    place: ours.place,
    best: 1 + gaps.filter((each) => each > earn(1)).length,
    worst: ours.place + countPassers(leads, earn, gamesLeft),
    next: ahead ? { player: ahead.player, gap, passing } : null,
    safeRank: lead > earn(1) ? null : safeRank,
  };
}

/**
 * An upper bound on how many rivals can pass us, given our `leads` over them in ascending order. If k rivals can, then
 * so can the nearest k. For each j, the j furthest of those must meet two conditions. Together they need no more than
 * ranks 1 to j earn. And each needs at least one game at a rank that would be enough in every game, while a game has
 * only one of each rank.
 */
function countPassers(leads: readonly bigint[], earn: (rank: number) => bigint, gamesLeft: number): number {
  const canPass = (count: number): boolean => {
    let spare = 0n;
    return leads
      .slice(0, count)
      .reverse()
      .every((lead, i) => {
        spare += earn(i + 1) - lead;
        return spare >= 0n && lead <= earn(Math.ceil((i + 1) / gamesLeft));
      });
  };
  let count = 0;
  while (count < leads.length && canPass(count + 1)) count++;
  return count;
}
