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

/**
 * Points that count from a game on: those of that game's results, which follow from the ranks, or those of a period or a
 * gap. A period has each player's last result in it. A gap has no results, and its ranks are places.
 */
type Gains = [gameId: number, players: string[], ranks: number[], points?: bigint[], lastGameIds?: number[]];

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
  const pending = (await readGains(db, contestId, gameIds)).sort(([a], [b]) => a - b).reverse();
  const byPlayer = new Map<string, RunningTotal>();
  const totals: RunningTotal[] = [];
  return gameIds.map((upTo) => {
    for (let gains = pending.at(-1); gains && gains[0] <= upTo; gains = pending.at(-1)) {
      pending.pop();
      const [gameId, players, ranks, points, lastGameIds] = gains;
      for (const [i, player] of players.entries()) {
        const known = byPlayer.get(player);
        const total = known ?? { player, total: 0n, lastGameId: 0, lastRank: 0 };
        if (!known) totals.push(total);
        if (!known) byPlayer.set(player, total);
        const lastGameId = points ? (lastGameIds?.[i] ?? 0) : gameId;
        total.total += points?.[i] ?? rankPoints(ranks[i] ?? 1, gameId);
        if (lastGameId < total.lastGameId) continue;
        total.lastGameId = lastGameId;
        total.lastRank = ranks[i] ?? 1;
      }
    }
    // In place, because the order of one game is nearly that of the next, and then sorting is nearly linear.
    return read(totals.sort(compareTotals), upTo);
  });
}

/** Results are read one by one only from the first period that one of `gameIds` splits. Lists come back faster than rows. */
async function readGains(db: DbClient, contestId: number, gameIds: readonly number[]): Promise<Gains[]> {
  const lastId = gameIds.at(-1) ?? 0;
  const splitPeriod = getPeriod(gameIds.find((id) => id % DOUBLING_PERIOD !== 0) ?? lastId + 1);
  const rows = await db.$queryRaw<{ lists: string }[]>`
    SELECT json_array(max(lastGameId), json_group_array(player), json_group_array(lastRank), json_group_array(points), json_group_array(lastGameId)) AS lists
    FROM PeriodPoints WHERE contestId = ${contestId} AND period < ${splitPeriod} GROUP BY period
    UNION ALL SELECT '[' || gameId || ',' || json_group_array(player) || ',[' || group_concat(rank) || ']]' FROM Result
    WHERE contestId = ${contestId} AND gameId > ${splitPeriod * DOUBLING_PERIOD} AND gameId <= ${lastId} GROUP BY gameId`;
  const stored = rows.map(({ lists }): Gains => {
    const [gameId, players, ranks, points, lastGameIds] = JSON.parse(lists);
    return [
      gameId,
      players,
      ranks,
      points?.map((sum: number) => BigInt(sum) << BigInt(getPeriod(gameId))),
      lastGameIds,
    ];
  });
  const gaps = (await listGaps(db, contestId)).flatMap(({ firstGameId, players }) =>
    players.map(({ player, place, points }): Gains => [firstGameId, [player], [place], [BigInt(points)]]),
  );
  return stored.concat(gaps);
}
