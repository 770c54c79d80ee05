import { placeTallies, rankPoints, type Standing } from "@slalom/sim";
import { reviseContest } from "./contests";
import type { Database, Reader } from "./database";
import { type GameKey, saveGame } from "./games";
import { type Stamp, saveStamps } from "./submissions";

export interface GameResult {
  readonly player: string;
  readonly rank: number;
  readonly score: number;
}

export interface ResultRow extends GameResult {
  readonly gameId: number;
}

export interface TotalledRow extends ResultRow {
  /** The player's rank points, up to and including this game. */
  readonly total: bigint;
}

export interface Outcome {
  readonly startAt: number;
  readonly results: readonly GameResult[];
  readonly stamps: readonly Stamp[];
}

export interface Standings {
  /** The last game that counts in them, or 0. */
  readonly gameId: number;
  readonly standings: Standing[];
}

/** Rows go to SQLite as one JSON array a batch, which is several times faster than a parameter for each cell. */
const BATCH_ROWS = 20_000;

/** Stores how a game ended, once. Games may come in any order: the totals of later ones are raised to match. */
export function saveOutcome(db: Database, key: GameKey, { startAt, results, stamps }: Outcome): Promise<void> {
  const { contestId, gameId } = key;
  return db.$transaction(async (tx) => {
    await reviseContest(tx, contestId);
    if (await tx.game.count({ where: { contestId, id: gameId, isRanked: true } })) return;
    await saveGame(tx, key, { startAt, isRanked: true, draft: null });
    await saveStamps(tx, key, stamps);

    const rows = JSON.stringify(
      results.map(({ player, rank, score }) => [player, rank, score, `${rankPoints(rank, gameId)}`]),
    );
    await tx.$executeRaw`
      INSERT INTO Result (contestId, gameId, player, rank, score, total)
      SELECT ${contestId}, ${gameId}, value ->> 0, value ->> 1, value ->> 2, CAST(value ->> 3 AS INTEGER) + coalesce((
        SELECT total FROM Result
        WHERE contestId = ${contestId} AND player = value ->> 0 AND gameId < ${gameId}
        ORDER BY gameId DESC LIMIT 1
      ), 0)
      FROM json_each(${rows})`;
    await tx.$executeRaw`
      UPDATE Result SET total = total + CAST(value ->> 3 AS INTEGER)
      FROM json_each(${rows})
      WHERE contestId = ${contestId} AND player = value ->> 0 AND gameId > ${gameId}`;
  });
}

/** Stores all the results of a contest that has its games, and no results yet. */
export async function insertResults(db: Reader, contestId: number, results: readonly ResultRow[]): Promise<void> {
  const totals = new Map<string, bigint>();
  const ordered = results.toSorted((a, b) => a.gameId - b.gameId);
  for (let start = 0; start < ordered.length; start += BATCH_ROWS) {
    const rows = ordered.slice(start, start + BATCH_ROWS).map(({ gameId, player, rank, score }) => {
      const total = (totals.get(player) ?? 0n) + rankPoints(rank, gameId);
      totals.set(player, total);
      return [gameId, player, rank, score, `${total}`];
    });
    await db.$executeRaw`
      INSERT INTO Result (contestId, gameId, player, rank, score, total)
      SELECT ${contestId}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, CAST(value ->> 4 AS INTEGER)
      FROM json_each(${JSON.stringify(rows)})`;
  }
}

/** A contest's results by game and rank: everyone's, or those of some players. */
export async function listResults(db: Reader, contestId: number, players?: readonly string[]): Promise<TotalledRow[]> {
  // One JSON text comes back far faster than a row each.
  const [row] = players
    ? await db.$queryRaw<{ rows: string }[]>`
        SELECT json_group_array(json_array(gameId, player, rank, score, CAST(total AS TEXT))) AS rows FROM Result
        WHERE contestId = ${contestId} AND player IN (SELECT value FROM json_each(${JSON.stringify(players)}))`
    : await db.$queryRaw<{ rows: string }[]>`
        SELECT json_group_array(json_array(gameId, player, rank, score, CAST(total AS TEXT))) AS rows FROM Result
        WHERE contestId = ${contestId}`;
  const rows: [number, string, number, number, string][] = JSON.parse(row?.rows ?? "[]");
  return rows
    .map(([gameId, player, rank, score, total]) => ({ gameId, player, rank, score, total: BigInt(total) }))
    .sort((a, b) => a.gameId - b.gameId || a.rank - b.rank);
}

/** Each player's rank by game, where entry i is game i + 1 and a missed game is 0. */
export async function listRanks(db: Reader, contestId: number): Promise<Map<string, number[]>> {
  const rows = await db.$queryRaw<{ player: string; pairs: string }[]>`
    SELECT player, group_concat(gameId || ',' || rank) AS pairs FROM Result WHERE contestId = ${contestId} GROUP BY player`;
  return new Map(
    rows.map(({ player, pairs }) => {
      const flat: number[] = JSON.parse(`[${pairs}]`);
      const ranks: number[] = [];
      for (let i = 0; i < flat.length; i += 2) ranks[(flat[i] ?? 1) - 1] = flat[i + 1] ?? 0;
      return [player, Array.from(ranks, (rank) => rank ?? 0)];
    }),
  );
}

/** The standings after a game or, given none, as they stand. */
export async function getStandings(db: Reader, contestId: number, upTo = Number.MAX_SAFE_INTEGER): Promise<Standings> {
  const rows = await db.$queryRaw<{ player: string; gameId: number | bigint; rank: number | bigint; total: string }[]>`
    SELECT Result.player, Result.gameId, rank, CAST(total AS TEXT) AS total
    FROM (
      SELECT player, max(gameId) AS gameId FROM Result WHERE contestId = ${contestId} AND gameId <= ${upTo} GROUP BY player
    ) AS latest
    CROSS JOIN Result ON contestId = ${contestId} AND Result.gameId = latest.gameId AND Result.player = latest.player`;
  const standings = placeTallies(
    rows.map(({ player, gameId, rank, total }) => ({
      player,
      total: BigInt(total),
      lastGameId: Number(gameId),
      lastRank: Number(rank),
    })),
  );
  return { gameId: standings.reduce((last, { lastGameId }) => Math.max(last, lastGameId), 0), standings };
}
