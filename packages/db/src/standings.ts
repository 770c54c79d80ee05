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
import { Prisma } from "./generated/client";

export interface Standings {
  /** The last game that counts in them, or 0. */
  readonly gameId: number;
  readonly standings: Standing[];
  /** Set, with no standings, for a game in the middle of those whose results are not stored. */
  readonly isUnknown?: true;
}

/**
 * Points that count from a game on: those of that game, or of a period or a gap. A period has each player's last result
 * in it. A gap has no results, so its ranks are places. Lists come back from SQLite far faster than rows.
 */
type Gains = [gameId: number, players: string[], ranks: number[], points: bigint[], lastGameIds?: number[]];

/** The standings after a game or, given none, as they stand. */
export function getStandings(db: Database, contestId: number, upTo = Infinity): Promise<Standings> {
  return readSnapshot(db, async (snapshot) => {
    const gapEnd = (await findLastGap(snapshot, contestId))?.lastGameId ?? 0;
    const lastId = Math.max((await findLastRankedId(snapshot, contestId)) ?? 0, gapEnd);
    // The last period's sums hold nothing after the last game, and are quicker to read than its results.
    const last = upTo < lastId ? upTo : Math.ceil(lastId / DOUBLING_PERIOD) * DOUBLING_PERIOD;
    if (await isInsideGap(snapshot, { contestId, gameId: last }))
      return { gameId: last, standings: [], isUnknown: true };
    const [standings = []] = await mapStandings(snapshot, contestId, last > 0 ? [last] : [], placeTotals);
    const gameId = standings.reduce((most, { lastGameId }) => Math.max(most, lastGameId), Math.min(gapEnd, last));
    return { gameId, standings };
  });
}

/**
 * Calls `read` with the totals after each of the ascending `gameIds`, the leader's first. Ids at the end of a period are
 * the cheapest. With `only`, no totals are kept up to date but those players' and the leader's.
 */
export async function mapStandings<T>(
  db: DbClient,
  contestId: number,
  gameIds: readonly number[],
  read: (totals: readonly PlayerTotal[], gameId: number) => T,
  only?: readonly string[],
): Promise<T[]> {
  const gaps = (await listGaps(db, contestId)).flatMap(({ firstGameId, players }) =>
    players.map(({ player, place, points }): Gains => [firstGameId, [player], [place], [BigInt(points)], [0]]),
  );
  const sumPeriods = makeTally([], [...(await readPeriods(db, contestId, gameIds.at(-1) ?? 1)), ...gaps]);
  const answers: T[] = [];
  for (const start of new Set(gameIds.map((id) => getPeriod(id) * DOUBLING_PERIOD))) {
    const end = start + DOUBLING_PERIOD;
    const ids = gameIds.filter((id) => id > start && id <= end);
    let sumUpTo = sumPeriods;
    if (ids[0] !== end) {
      const before = sumPeriods(start).map((total) => ({ ...total }));
      // Only a player who ends a period with at least the total that led at its start can lead within it.
      const contenders = sumPeriods(end).filter(({ total }) => total >= (before[0]?.total ?? 0n));
      const games = await readGames(db, contestId, start, only?.concat(contenders.map(({ player }) => player)));
      sumUpTo = makeTally(before, [...games, ...gaps.filter(([gameId]) => gameId > start)]);
    }
    answers.push(...ids.map((id) => read(sumUpTo(id), id)));
  }
  return answers;
}

type RunningTotal = { -readonly [Key in keyof PlayerTotal]: PlayerTotal[Key] };

/** Gives the totals after one game, and then after later ones. It changes `totals` in place. */
function makeTally(totals: RunningTotal[], gains: Gains[]): (upTo: number) => readonly PlayerTotal[] {
  const byPlayer = new Map(totals.map((total) => [total.player, total]));
  gains.sort(([a], [b]) => a - b).reverse();
  return (upTo) => {
    while ((gains.at(-1)?.[0] ?? Infinity) <= upTo) {
      const [gameId, players, ranks, points, lastGameIds] = gains.pop() as Gains;
      players.forEach((player, i) => {
        let total = byPlayer.get(player);
        if (!total) {
          total = { player, total: 0n, lastGameId: 0, lastRank: 0 };
          totals.push(total);
          byPlayer.set(player, total);
        }
        total.total += points[i] ?? 0n;
        const lastGameId = lastGameIds?.[i] ?? gameId;
        if (lastGameId < total.lastGameId) return;
        total.lastGameId = lastGameId;
        total.lastRank = ranks[i] ?? 1;
      });
    }
    // The order of one game is nearly that of the next, so sorting is nearly linear.
    return totals.sort(compareTotals);
  };
}

async function readPeriods(db: DbClient, contestId: number, lastId: number): Promise<Gains[]> {
  const rows = await db.$queryRaw<{ lists: string }[]>`
    SELECT json_array(max(lastGameId), json_group_array(player), json_group_array(lastRank), json_group_array(points), json_group_array(lastGameId)) AS lists
    FROM PeriodPoints WHERE contestId = ${contestId} AND period <= ${getPeriod(lastId)} GROUP BY period`;
  return rows.map(({ lists }) => {
    const [gameId, players, ranks, sums, lastGameIds] = JSON.parse(lists);
    const doublings = BigInt(getPeriod(gameId));
    return [gameId, players, ranks, sums.map((sum: number) => BigInt(sum) << doublings), lastGameIds];
  });
}

/** The games of the period that follows game `start`. */
async function readGames(db: DbClient, contestId: number, start: number, only?: readonly string[]): Promise<Gains[]> {
  const isChosen = Prisma.sql`AND player IN (SELECT value FROM json_each(${JSON.stringify(only ?? [])}))`;
  const rows = await db.$queryRaw<{ lists: string }[]>`
    SELECT (
      SELECT '[' || Game.id || ',' || json_group_array(player) || ',' || json_group_array(rank) || ']'
      FROM Result WHERE contestId = ${contestId} AND gameId = Game.id ${only ? isChosen : Prisma.empty}
    ) AS lists FROM Game WHERE contestId = ${contestId} AND id > ${start} AND id <= ${start + DOUBLING_PERIOD}`;
  const byRank: bigint[] = [];
  return rows.map(({ lists }) => {
    const [gameId, players, ranks] = JSON.parse(lists);
    for (const rank of ranks) byRank[rank] ??= rankPoints(rank, gameId);
    return [gameId, players, ranks, ranks.map((rank: number) => byRank[rank])];
  });
}
