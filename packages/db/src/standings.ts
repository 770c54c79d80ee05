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
import * as z from "zod";
import { type Database, type DbClient, readSnapshot } from "./database";
import { findLastRankedId } from "./games";
import { findLastGap, listGaps } from "./gaps";
import { parseStored } from "./json-columns";

export interface Standings {
  /** The last game that counts in them, or 0. */
  readonly gameId: number;
  readonly standings: Standing[];
}

/** Points that count from a game on: those of one result, of a period, or of a gap. */
interface Gain {
  readonly gameId: number;
  readonly rank: number;
  readonly points: bigint;
  /** A gap has no last result, and its `rank` is the player's place. */
  readonly isGap?: true;
}

type RunningTotal = { -readonly [Key in keyof PlayerTotal]: PlayerTotal[Key] } & {
  /** The latest first. */
  readonly pending: Gain[];
};

/** The standings after a game or, given none, as they stand. */
export function getStandings(db: Database, contestId: number, upTo = Infinity): Promise<Standings> {
  return readSnapshot(db, async (snapshot) => {
    const lastRankedId = (await findLastRankedId(snapshot, contestId)) ?? 0;
    const gapEnd = (await findLastGap(snapshot, contestId))?.lastGameId ?? 0;
    const last = Math.min(upTo, Math.max(lastRankedId, gapEnd));
    const [standings = []] = await mapStandings(snapshot, contestId, last > 0 ? [last] : [], placeTotals);
    const gameId = standings.reduce((most, { lastGameId }) => Math.max(most, lastGameId), gapEnd <= upTo ? gapEnd : 0);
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
  const totals = [...(await readGains(db, contestId, gameIds))].map(
    ([player, gains]): RunningTotal => ({
      player,
      total: 0n,
      lastGameId: 0,
      lastRank: 0,
      pending: gains.sort((a, b) => b.gameId - a.gameId),
    }),
  );
  return gameIds.map((gameId) => {
    for (const total of totals) advance(total, gameId);
    // In place, because the order of one game is nearly that of the next, and then sorting is nearly linear.
    const started = totals.sort(compareTotals).filter(({ lastRank }) => lastRank > 0);
    return read(started, gameId);
  });
}

function advance(total: RunningTotal, gameId: number): void {
  for (let gain = total.pending.at(-1); gain && gain.gameId <= gameId; gain = total.pending.at(-1)) {
    total.pending.pop();
    total.total += gain.points;
    if (!gain.isGap) total.lastGameId = gain.gameId;
    if (!gain.isGap || total.lastGameId === 0) total.lastRank = gain.rank;
  }
}

const NUMBERS = z.array(z.number());
const parseNumbers = (list: string): number[] => parseStored(NUMBERS, `[${list}]`, "a player's rank points");

/** Each player's gains: by period up to the first period that one of `gameIds` splits, and by result from there on. */
async function readGains(db: DbClient, contestId: number, gameIds: readonly number[]): Promise<Map<string, Gain[]>> {
  const gains = new Map<string, Gain[]>();
  const lastId = gameIds.at(-1);
  if (lastId === undefined) return gains;
  const getGains = (player: string): Gain[] => gains.get(player) ?? gains.set(player, []).get(player) ?? [];
  const splitPeriod = getPeriod(gameIds.find((id) => id % DOUBLING_PERIOD !== 0) ?? lastId + 1);

  // Numbers come back far faster as one text for each player than as rows.
  const periods = await db.$queryRaw<{ player: string; numbers: string }[]>`
    SELECT player, group_concat(lastGameId || ',' || lastRank || ',' || points) AS numbers
    FROM PeriodPoints WHERE contestId = ${contestId} AND period < ${splitPeriod} GROUP BY player`;
  for (const { player, numbers } of periods) {
    const list = getGains(player);
    const flat = parseNumbers(numbers);
    for (let i = 0; i < flat.length; i += 3) {
      const [gameId = 1, rank = 1, points = 0] = flat.slice(i, i + 3);
      list.push({ gameId, rank, points: BigInt(points) << BigInt(getPeriod(gameId)) });
    }
  }

  const results = await db.$queryRaw<{ player: string; numbers: string | null }[]>`
    SELECT player, (
      SELECT group_concat(gameId || ',' || rank) FROM Result
      WHERE contestId = ${contestId} AND player = players.player AND gameId > ${splitPeriod * DOUBLING_PERIOD} AND gameId <= ${lastId}
    ) AS numbers
    FROM (SELECT DISTINCT player FROM PeriodPoints WHERE contestId = ${contestId} AND period >= ${splitPeriod}) AS players`;
  for (const { player, numbers } of results) {
    const list = getGains(player);
    const flat = parseNumbers(numbers ?? "");
    for (let i = 0; i < flat.length; i += 2) {
      const [gameId = 1, rank = 1] = flat.slice(i, i + 2);
      list.push({ gameId, rank, points: rankPoints(rank, gameId) });
    }
  }

  for (const { firstGameId, players } of await listGaps(db, contestId)) {
    for (const { player, place, points } of players)
      getGains(player).push({ gameId: firstGameId, rank: place, points: BigInt(points), isGap: true });
  }
  return gains;
}
