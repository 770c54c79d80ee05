/** What the games still to come can change. */
import type { ResultRow, Standings } from "@slalom/db";
import { CONTEST_GAMES, DOUBLING_PERIOD, periodOf, rankPoints } from "@slalom/sim";
import { ratio, scale } from "../lib/big-numbers";

/** Past this, a rank earns next to nothing. */
const LAST_USEFUL_RANK = 100;

export interface Prospect {
  readonly player: string;
  readonly place: number;
  readonly total: bigint;
  /** The final total, if the rest goes as this player's last 30 games did. */
  readonly projectedTotal: bigint;
  /** The same, rounded to a double. */
  readonly projected: number;
  /** Whether this player, now behind us, could end ahead: if we scored nothing more, and even if we were always second. */
  readonly canPass: boolean;
  readonly canPassUsInSecond: boolean;
}

/** The steady rank that would do. "any" where we may miss every game, and "none" where winning them all is too little. */
export type NeededRank = number | "any" | "none";

export interface Outlook {
  readonly gameId: number;
  /** The last game that is looked ahead to. */
  readonly horizon: number;
  readonly gamesLeft: number;
  /** For winning every game that is left, and every game that is over. */
  readonly pointsLeft: bigint;
  readonly pointsPast: bigint;
  readonly prospects: readonly Prospect[];
  /** To win against the others' recent form, and against the best rival taking the best rank that we leave. */
  readonly needed: { readonly onForm: NeededRank; readonly forCertain: NeededRank } | null;
}

function pointsOver(rank: number, from: number, to: number): bigint {
  let sum = 0n;
  for (let gameId = from; gameId <= to; ) {
    const end = Math.min(to, (periodOf(gameId) + 1) * DOUBLING_PERIOD);
    sum += rankPoints(rank, gameId) * BigInt(end - gameId + 1);
    gameId = end + 1;
  }
  return sum;
}

/** A rank's points over first place's. */
const worthOf = (rank: number): number => (rank > 0 ? Number(rankPoints(rank, 1)) / Number(rankPoints(1, 1)) : 0);

/** The rank, between whole ones by a straight line, that earns `share` of first place's points. */
function rankEarning(share: number): NeededRank {
  if (share <= 0) return "any";
  if (share > 1) return "none";
  let rank = 1;
  while (rank < LAST_USEFUL_RANK && worthOf(rank + 1) >= share) rank++;
  return rank === LAST_USEFUL_RANK ? rank : rank + (worthOf(rank) - share) / (worthOf(rank) - worthOf(rank + 1));
}

/** A contest that has gone past the official length has no known end, so its outlook is for one more doubling. */
export function horizonOf(gameId: number): number {
  return gameId <= CONTEST_GAMES ? CONTEST_GAMES : gameId + DOUBLING_PERIOD;
}

/** `recent` has the results of the last 30 games. */
export function projectOutlook(
  { gameId, standings }: Standings,
  recent: readonly ResultRow[],
  us: string | null,
  horizon: number,
): Outlook {
  const pointsLeft = pointsOver(1, gameId + 1, horizon);
  const secondsLeft = pointsOver(2, gameId + 1, horizon);
  const ours = standings.find(({ player }) => player === us);
  const earned = new Map<string, number>();
  for (const { player, rank } of recent) earned.set(player, (earned.get(player) ?? 0) + worthOf(rank));

  const prospects = standings.map(({ player, place, total }): Prospect => {
    const projectedTotal = total + scale(pointsLeft, (earned.get(player) ?? 0) / Math.min(gameId, DOUBLING_PERIOD));
    const reaches = (target: bigint): boolean =>
      ours !== undefined && place > ours.place && pointsLeft > 0n && total + pointsLeft >= target;
    return {
      ...{ player, place, total },
      projectedTotal,
      projected: Number(projectedTotal),
      canPass: reaches(ours?.total ?? 0n),
      canPassUsInSecond: reaches((ours?.total ?? 0n) + secondsLeft),
    };
  });

  const outlook = {
    gameId,
    horizon,
    gamesLeft: horizon - gameId,
    pointsLeft,
    pointsPast: pointsOver(1, 1, gameId),
    prospects,
  };
  if (!ours || pointsLeft === 0n) return { ...outlook, needed: null };
  const rivals = prospects.filter(({ player }) => player !== us);
  const shortfall = (total: bigint): number => ratio(total - ours.total, pointsLeft);
  const behind = shortfall(rivals[0]?.total ?? 0n);
  // Each game that we win gains a quarter on a rival in second, and each in which we are second loses as much.
  const gain = 1 - worthOf(2);
  const forCertain = behind > gain ? "none" : behind > -gain ? 1.5 - behind / (2 * gain) : rankEarning(1 + behind);
  const [leaderOnForm] = rivals.toSorted((a, b) => (a.projectedTotal > b.projectedTotal ? -1 : 1));
  const onForm = rankEarning(shortfall(leaderOnForm?.projectedTotal ?? 0n));
  return { ...outlook, needed: { onForm, forCertain } };
}
