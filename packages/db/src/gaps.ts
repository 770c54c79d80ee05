/**
 * A bot that joins a long-running server stores only its recent games. What each player earned in the others is taken
 * from the server's standings and kept as a gap, so that totals are exact all the same.
 */
import { rankPoints } from "@slalom/sim";
import { reviseContest } from "./contests";
import type { DbClient } from "./database";
import { findEndGame, type GameKey, type PlayerResult } from "./games";

export interface Gap {
  readonly firstGameId: number;
  readonly lastGameId: number;
  /** `points` is in decimal digits. */
  readonly players: { player: string; place: number; points: string }[];
}

export async function saveGap(db: DbClient, contestId: number, { players, ...range }: Gap): Promise<void> {
  await db.gapPoints.createMany({ data: players.map((player) => ({ contestId, ...range, ...player })) });
  await reviseContest(db, contestId);
}

/** In the order of their games. */
export async function listGaps(db: DbClient, contestId: number): Promise<Gap[]> {
  const gaps = new Map<number, Gap>();
  const rows = await db.gapPoints.findMany({
    where: { contestId },
    orderBy: [{ firstGameId: "asc" }, { place: "asc" }],
  });
  for (const { firstGameId, lastGameId, player, place, points } of rows) {
    const gap = gaps.get(firstGameId) ?? { firstGameId, lastGameId, players: [] };
    gap.players.push({ player, place, points });
    gaps.set(firstGameId, gap);
  }
  return [...gaps.values()];
}

/** The ranges of the gaps, in order and without their points. */
const listRanges = async (db: DbClient, contestId: number): Promise<Omit<Gap, "players">[]> =>
  db.$queryRaw`SELECT DISTINCT firstGameId, lastGameId FROM GapPoints WHERE contestId = ${contestId} ORDER BY 1`;

export const findLastGap = async (db: DbClient, contestId: number): Promise<Omit<Gap, "players"> | null> =>
  (await listRanges(db, contestId)).at(-1) ?? null;

/** Tells a reader which games count only through gaps. Null if the whole contest is stored. */
export async function describeGaps(db: DbClient, contestId: number): Promise<string | null> {
  const counting = "count in the standings, through the server's totals, and in no other figure.";
  const missing: string[] = [];
  const gaps = await listRanges(db, contestId);
  for (const { firstGameId, lastGameId } of gaps) {
    const next = await findEndGame(db, "first", { contestId, isRanked: true, id: { gte: firstGameId } });
    const start = next?.id ?? lastGameId + 1;
    if (gaps.length === 1 && firstGameId === 1)
      return `The stored history starts at game ${start}. Earlier games ${counting}`;
    missing.push(`${firstGameId} to ${start - 1}`);
  }
  if (missing.length === 0) return null;
  return `The results of games ${new Intl.ListFormat("en").format(missing)} are not stored. Those games ${counting}`;
}

/** Whether a gap holds points both from up to a game and from after it, so that the totals after that game are unknown. */
export async function isInsideGap(db: DbClient, { contestId, gameId }: GameKey): Promise<boolean> {
  const where = { contestId, firstGameId: { lte: gameId }, lastGameId: { gt: gameId } };
  const end = (await db.gapPoints.findFirst({ where }))?.lastGameId ?? gameId;
  return (await db.game.count({ where: { contestId, isRanked: true, id: { gt: gameId, lte: end } } })) < end - gameId;
}

/** A game that is stored after all no longer counts through its gap. A gap with no points left is deleted. */
export async function deductFromGap(db: DbClient, key: GameKey, results: readonly PlayerResult[]): Promise<void> {
  const { contestId, gameId } = key;
  const ranks = new Map(results.map(({ player, rank }) => [player, rank]));
  const around = { contestId, firstGameId: { lte: gameId }, lastGameId: { gte: gameId } };
  for (const { firstGameId, player, points } of await db.gapPoints.findMany({ where: around })) {
    const rank = ranks.get(player);
    if (rank === undefined) continue;
    const where = { contestId, firstGameId, player };
    const left = BigInt(points) - rankPoints(rank, gameId);
    if (left > 0n) await db.gapPoints.updateMany({ where, data: { points: `${left}` } });
    else await db.gapPoints.deleteMany({ where });
  }
}
