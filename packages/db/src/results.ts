import { basePoints, getPeriod } from "@slalom/sim";
import * as z from "zod";
import { reviseContest } from "./contests";
import type { Database, DbClient } from "./database";
import { type GameKey, type GameRange, saveGame } from "./games";
import { deductFromGap } from "./gaps";
import { Prisma } from "./generated/client";
import { parseStored } from "./json-columns";
import { type Receipt, saveReceipts } from "./submissions";

export interface PlayerResult {
  readonly player: string;
  readonly rank: number;
  readonly score: number;
}

export interface ResultRow extends PlayerResult {
  readonly gameId: number;
}

export interface GameResult {
  /** By the server's clock, where its history has given it. */
  readonly startAt?: number;
  readonly results: readonly PlayerResult[];
  readonly receipts: readonly Receipt[];
}

/** Stores how a game ended, once. Games may come in any order, and the cost does not depend on how many are stored. */
export function saveGameResult(db: Database, key: GameKey, { startAt, results, receipts }: GameResult): Promise<void> {
  const { contestId, gameId } = key;
  return db.$transaction(async (tx) => {
    if (await tx.game.count({ where: { contestId, id: gameId, isRanked: true } })) return;
    await reviseContest(tx, contestId);
    await saveGame(tx, key, { startAt, isRanked: true, draft: null });
    await saveReceipts(tx, key, receipts);
    const rows = results.map((result) => ({ ...result, gameId }));
    await insertResults(tx, contestId, rows);
    await deductFromGap(tx, key, results);
  });
}

/** Adds results to games that have none. Rows go to SQLite as one JSON array, which is several times faster than cells. */
export async function insertResults(db: DbClient, contestId: number, given: readonly ResultRow[]): Promise<void> {
  // SQLite would store half a surrogate pair as invalid UTF-8, and then not find the name again.
  const results = given.map((result) => ({ ...result, player: result.player.toWellFormed() }));
  const rows = results.map(({ gameId, player, rank, score }) => [gameId, player, rank, score]);
  await db.$executeRaw`
    INSERT INTO Result (contestId, gameId, player, rank, score)
    SELECT ${contestId}, value ->> 0, value ->> 1, value ->> 2, value ->> 3 FROM json_each(${JSON.stringify(rows)})`;
  await db.$executeRaw`
    INSERT INTO PeriodPoints (contestId, player, period, points, lastGameId, lastRank)
    SELECT ${contestId}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4
    FROM json_each(${JSON.stringify(sumByPeriod(results))}) WHERE true
    ON CONFLICT DO UPDATE SET
      points = points + excluded.points,
      lastRank = iif(excluded.lastGameId > lastGameId, excluded.lastRank, lastRank),
      lastGameId = max(lastGameId, excluded.lastGameId)`;
}

type PeriodRow = [player: string, period: number, points: number, lastGameId: number, lastRank: number];

function sumByPeriod(results: readonly ResultRow[]): PeriodRow[] {
  const sums = new Map<string, PeriodRow>();
  for (const { gameId, player, rank } of results.toSorted((a, b) => a.gameId - b.gameId)) {
    const key = `${getPeriod(gameId)} ${player}`;
    sums.set(key, [player, getPeriod(gameId), (sums.get(key)?.[2] ?? 0) + basePoints(rank), gameId, rank]);
  }
  return [...sums.values()];
}

/** A contest's results by game and rank: everyone's, or one player's. */
export async function listResults(
  db: DbClient,
  contestId: number,
  { player, from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange & { readonly player?: string } = {},
): Promise<ResultRow[]> {
  const playerFilter = player === undefined ? Prisma.empty : Prisma.sql`AND player = ${player}`;
  // One JSON text comes back far faster than a row each.
  const [row] = await db.$queryRaw<{ rows: string }[]>`
    SELECT json_group_array(json_array(gameId, player, rank, score)) AS rows FROM Result
    WHERE contestId = ${contestId} ${playerFilter} AND gameId BETWEEN ${from} AND ${to}`;
  return parseResults(row?.rows);
}

/** A player's results with those ranked ahead of them, and all results of each game that the player missed. */
export async function listResultsAhead(
  db: DbClient,
  contestId: number,
  player: string,
  { from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange,
): Promise<ResultRow[]> {
  const [row] = await db.$queryRaw<{ rows: string }[]>`
    SELECT json_group_array(json_array(other.gameId, other.player, other.rank, other.score)) AS rows
    FROM Game
    LEFT JOIN Result AS ours ON ours.contestId = ${contestId} AND ours.gameId = Game.id AND ours.player = ${player}
    CROSS JOIN Result AS other ON other.contestId = ${contestId} AND other.gameId = Game.id
    WHERE Game.contestId = ${contestId} AND Game.id BETWEEN ${from} AND ${to}
      AND (ours.rank IS NULL OR other.rank <= ours.rank)`;
  return parseResults(row?.rows);
}

/** Each player's first game. For a player who has points in a gap, it is the gap's first game. */
export async function findFirstGames(db: DbClient, contestId: number): Promise<Map<string, number>> {
  const rows = await db.$queryRaw<{ player: string; gameId: number | bigint }[]>`
    SELECT player, min(gameId) AS gameId FROM (
      SELECT player, (SELECT min(gameId) FROM Result WHERE contestId = ${contestId} AND player = players.player) AS gameId
      FROM (SELECT DISTINCT player FROM PeriodPoints WHERE contestId = ${contestId}) AS players
      UNION ALL SELECT player, firstGameId FROM GapPoints WHERE contestId = ${contestId}
    ) GROUP BY player`;
  return new Map(rows.map(({ player, gameId }) => [player, Number(gameId)]));
}

const RESULT_ROWS = z.array(z.tuple([z.number(), z.string(), z.number(), z.number()]));

function parseResults(json = "[]"): ResultRow[] {
  return parseStored(RESULT_ROWS, json, "a contest's results")
    .map(([gameId, player, rank, score]) => ({ gameId, player, rank, score }))
    .sort((a, b) => a.gameId - b.gameId || a.rank - b.rank);
}
