import { InputError } from "@slalom/runtime";
import { basePoints, getPeriod } from "@slalom/sim";
import { reviseContest } from "./contests";
import type { Database, DbClient } from "./database";
import { type GameKey, type GameRange, type PlayerResult, saveGame } from "./games";
import { deductFromGap } from "./gaps";
import { Prisma } from "./generated/client";
import { type Receipt, saveReceipts } from "./submissions";

export type ResultRow = PlayerResult & { readonly gameId: number };
/** `startAt` is by the server's clock, where its history has given it. */
type GameResult = { startAt?: number; results: readonly PlayerResult[]; receipts: readonly Receipt[] };
type RankedGame = { id: number; results: readonly PlayerResult[] };

/** Stores how a game ended, once. Games may come in any order, and the cost does not depend on how many are stored. */
export function saveGameResult(db: Database, key: GameKey, { startAt, results, receipts }: GameResult): Promise<void> {
  const { contestId, gameId } = key;
  return db.$transaction(async (tx) => {
    if (await tx.game.count({ where: { contestId, id: gameId, isRanked: true } })) return;
    await reviseContest(tx, contestId);
    await saveGame(tx, key, { startAt, isRanked: true });
    await saveReceipts(tx, key, receipts);
    await insertResults(tx, contestId, [{ id: gameId, results }]);
    await deductFromGap(tx, key, results);
  });
}

/** A rank and a score go to SQLite as one number, score × RANKS + rank, which halves the time that they take. */
const RANKS = 2 ** 24;

type PeriodRow = [player: string, period: number, points: number, lastGameId: number, lastRank: number];

/** Adds results to games that have none, and to the sums of their periods. The games are in the order of their ids. */
export async function insertResults(db: DbClient, contestId: number, games: readonly RankedGame[]): Promise<void> {
  const players = new Map<string, { key: string; sum?: PeriodRow }>();
  const sums: PeriodRow[] = [];
  const objects = games.map(({ id, results }) => {
    const period = getPeriod(id);
    const fields = results.map(({ player, rank, score }) => {
      if (rank >= RANKS || score >= RANKS) throw new InputError(`game ${id} has a rank or a score that is too large`);
      // SQLite would store half a surrogate pair as invalid UTF-8, and then not find the name again.
      const known = players.get(player) ?? { key: JSON.stringify(player.toWellFormed()) };
      if (known.sum?.[1] !== period) {
        known.sum = [player.toWellFormed(), period, 0, id, rank];
        sums.push(known.sum);
        players.set(player, known);
      }
      known.sum[2] += basePoints(rank);
      known.sum[3] = id;
      known.sum[4] = rank;
      return `${known.key}:${score * RANKS + rank}`;
    });
    return `"${id}":{${fields}}`;
  });
  await db.$executeRaw`
    INSERT OR FAIL INTO Result (contestId, gameId, player, rank, score)
    SELECT ${contestId}, CAST(game.key AS INTEGER), result.key, result.atom % ${RANKS}, result.atom / ${RANKS}
    FROM json_each(${`{${objects}}`}) AS game, json_each(game.value) AS result`;
  await db.$executeRaw`
    INSERT INTO PeriodPoints (contestId, player, period, points, lastGameId, lastRank)
    SELECT ${contestId}, value ->> 0, value ->> 1, value ->> 2, value ->> 3, value ->> 4
    FROM json_each(${JSON.stringify(sums)}) WHERE true
    ON CONFLICT DO UPDATE SET
      points = points + excluded.points,
      lastRank = iif(excluded.lastGameId > lastGameId, excluded.lastRank, lastRank),
      lastGameId = max(lastGameId, excluded.lastGameId)`;
}

/** A contest's results by game and rank: everyone's, or one player's. */
export async function listResults(
  db: DbClient,
  contestId: number,
  { player, from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange & { player?: string } = {},
): Promise<ResultRow[]> {
  // A few lists for each game come back far faster than a row for each result.
  const games = await db.$queryRaw<{ lists: string }[]>`
    SELECT (
      SELECT json_array(Game.id, json_group_array(player), json_group_array(rank), json_group_array(score)) FROM Result
      WHERE contestId = ${contestId} AND gameId = Game.id ${player === undefined ? Prisma.empty : Prisma.sql`AND player = ${player}`}
    ) AS lists FROM Game WHERE contestId = ${contestId} AND id BETWEEN ${from} AND ${to} ORDER BY id`;
  return games.flatMap(({ lists }) => {
    const [gameId, players, ranks, scores]: [number, string[], number[], number[]] = JSON.parse(lists);
    const results = players.map((player, i) => ({ gameId, player, rank: ranks[i] ?? 0, score: scores[i] ?? 0 }));
    return results.sort((a, b) => a.rank - b.rank);
  });
}
