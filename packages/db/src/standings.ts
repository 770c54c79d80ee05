/** Exact standings after any game. Whole periods are read as their sums, so a long contest costs a thirtieth of its rows. */
import {
  compareTotals,
  DOUBLING_PERIOD,
  getPeriod,
  type PlayerTotal,
  placeTotals,
  rankPoints,
  type Standing,
} from "@slalom/sim";
import { type Database, type DbClient, readSnapshot } from "./database";
import { findLastRankedId } from "./games";
import { findLastGap, isInsideGap, listGaps } from "./gaps";

export interface Standings {
  /** The last game that counts in them, or 0. */
  readonly gameId: number;
  readonly standings: Standing[];
  /** Set, with no standings, for a game in the middle of those whose results are not stored. */
  readonly isUnknown?: true;
}

/** Points that count from a game on: those of a period, or of a gap. */
interface Gain {
  readonly player: string;
  readonly gameId: number;
  readonly rank: number;
  readonly points: bigint;
  /** A gap has no last result, and its `rank` is the player's place. */
  readonly isGap?: true;
}

type RunningTotal = { -readonly [Key in keyof PlayerTotal]: PlayerTotal[Key] };

/** The standings after a game or, given none, as they stand. */
export function getStandings(db: Database, contestId: number, upTo = Infinity): Promise<Standings> {
  return readSnapshot(db, async (snapshot) => {
    const lastRankedId = (await findLastRankedId(snapshot, contestId)) ?? 0;
    const gapEnd = (await findLastGap(snapshot, contestId))?.lastGameId ?? 0;
    const last = Math.min(upTo, Math.max(lastRankedId, gapEnd));
    if (await isInsideGap(snapshot, { contestId, gameId: last }))
      return { gameId: last, standings: [], isUnknown: true };
    const [standings = []] = await mapStandings(snapshot, contestId, last > 0 ? [last] : [], placeTotals);
    const gameId = standings.reduce((most, { lastGameId }) => Math.max(most, lastGameId), Math.min(gapEnd, last));
    return { gameId, standings };
  });
}

/**
 * Calls `read` with the totals after each of the ascending `gameIds`, the leader's first. The objects are reused from
 * call to call. Ids at the end of a period are the cheapest.
 */
export async function mapStandings<T>(
  db: DbClient,
  contestId: number,
  gameIds: readonly number[],
  read: (totals: readonly PlayerTotal[], gameId: number) => T,
): Promise<T[]> {
  const lastId = gameIds.at(-1) ?? 0;
  // Results are read one by one only from the first period that one of `gameIds` splits.
  const splitPeriod = getPeriod(gameIds.find((id) => id % DOUBLING_PERIOD !== 0) ?? lastId + 1);
  const gains = (await readGains(db, contestId, splitPeriod)).sort((a, b) => b.gameId - a.gameId);
  // Two lists for each game come back far faster than a row for each result.
  const games = await db.$queryRaw<{ lists: string }[]>`
    SELECT '[' || gameId || ',' || json_group_array(player) || ',[' || group_concat(rank) || ']]' AS lists FROM Result
    WHERE contestId = ${contestId} AND gameId > ${splitPeriod * DOUBLING_PERIOD} AND gameId <= ${lastId}
    GROUP BY gameId ORDER BY gameId`;
  const rankings = games
    .map(({ lists }): [gameId: number, players: string[], ranks: number[]] => JSON.parse(lists))
    .reverse();
  const byPlayer = new Map<string, RunningTotal>();
  const totals: RunningTotal[] = [];
  const start = (player: string): RunningTotal => {
    const total = { player, total: 0n, lastGameId: 0, lastRank: 0 };
    byPlayer.set(player, total);
    totals.push(total);
    return total;
  };
  return gameIds.map((upTo) => {
    for (let gain = gains.at(-1); gain && gain.gameId <= upTo; gain = gains.at(-1)) {
      gains.pop();
      const { player, gameId, rank, points, isGap } = gain;
      const total = byPlayer.get(player) ?? start(player);
      total.total += points;
      if (!isGap) total.lastGameId = gameId;
      if (!isGap || total.lastGameId === 0) total.lastRank = rank;
    }
    for (let ranking = rankings.at(-1); ranking && ranking[0] <= upTo; ranking = rankings.at(-1)) {
      rankings.pop();
      const [gameId, players, ranks] = ranking;
      for (const [i, player] of players.entries()) {
        const total = byPlayer.get(player) ?? start(player);
        total.lastGameId = gameId;
        total.lastRank = ranks[i] ?? 1;
        total.total += rankPoints(total.lastRank, gameId);
      }
    }
    // In place, because the order of one game is nearly that of the next, and then sorting is nearly linear.
    return read(totals.sort(compareTotals), upTo);
  });
}

/** The gains of the periods before `splitPeriod`, and of the gaps. */
async function readGains(db: DbClient, contestId: number, splitPeriod: number): Promise<Gain[]> {
  // One JSON text comes back far faster than a row each.
  const [row] = await db.$queryRaw<{ sums: string }[]>`
    SELECT json_group_array(json_array(player, lastGameId, lastRank, points)) AS sums
    FROM PeriodPoints WHERE contestId = ${contestId} AND period < ${splitPeriod}`;
  const sums: [string, number, number, number][] = JSON.parse(row?.sums ?? "[]");
  const periods = sums.map(([player, gameId, rank, points]): Gain => {
    return { player, gameId, rank, points: BigInt(points) << BigInt(getPeriod(gameId)) };
  });
  const gaps = (await listGaps(db, contestId)).flatMap(({ firstGameId: gameId, players }) =>
    players.map(
      ({ player, place, points }): Gain => ({ player, gameId, rank: place, points: BigInt(points), isGap: true }),
    ),
  );
  return periods.concat(gaps);
}
