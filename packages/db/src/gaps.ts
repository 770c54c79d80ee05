/**
 * A bot that joins a long-running server stores only its recent games. What each player earned in the others is taken
 * from the server's standings and kept as a gap, so that totals are exact all the same.
 */
import { rankPoints } from "@slalom/sim";
import { reviseContest } from "./contests";
import type { DbClient } from "./database";
import type { GameKey } from "./games";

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

/** The range of the last gap, without its points. */
export function findLastGap(db: DbClient, contestId: number): Promise<Omit<Gap, "players"> | null> {
  const select = { firstGameId: true, lastGameId: true };
  return db.gapPoints.findFirst({ where: { contestId }, orderBy: { firstGameId: "desc" }, select });
}

/** Tells a reader which games count only through gaps. Null if the whole contest is stored. */
export async function describeGaps(db: DbClient, contestId: number): Promise<string | null> {
  const gaps = await listGaps(db, contestId);
  const starts = await Promise.all(gaps.map((gap) => findGapEnd(db, contestId, gap)));
  if (gaps.length === 0) return null;
  const counting = "count in the standings, through the server's totals, and in no other figure.";
  if (gaps.length === 1 && gaps[0]?.firstGameId === 1)
    return `The stored history starts at game ${starts[0]}. Earlier games ${counting}`;
  const ranges = gaps.map(({ firstGameId }, i) => `${firstGameId} to ${(starts[i] ?? 1) - 1}`);
  return `The results of games ${new Intl.ListFormat("en").format(ranges)} are not stored. Those games ${counting}`;
}

/** The first game after a gap's start whose result is stored. */
async function findGapEnd(db: DbClient, contestId: number, gap: Omit<Gap, "players">): Promise<number> {
  const where = { contestId, isRanked: true, id: { gte: gap.firstGameId } };
  return (await db.game.findFirst({ where, orderBy: { id: "asc" }, select: { id: true } }))?.id ?? gap.lastGameId + 1;
}

/** Whether a gap holds points both from up to a game and from after it, so that the totals after that game are unknown. */
export async function isInsideGap(db: DbClient, { contestId, gameId }: GameKey): Promise<boolean> {
  const where = { contestId, firstGameId: { lte: gameId }, lastGameId: { gt: gameId } };
  const end = (await db.gapPoints.findFirst({ where }))?.lastGameId ?? gameId;
  return (await db.game.count({ where: { contestId, isRanked: true, id: { gt: gameId, lte: end } } })) < end - gameId;
}

/** A game that is stored after all no longer counts through its gap. A gap with no points left is deleted. */
export async function deductFromGap(
  db: DbClient,
  { contestId, gameId }: GameKey,
  results: readonly { player: string; rank: number }[],
): Promise<void> {
  const ranks = new Map(results.map(({ player, rank }) => [player, rank]));
  const around = { contestId, firstGameId: { lte: gameId }, lastGameId: { gte: gameId } };
  for (const { firstGameId, player, points } of await db.gapPoints.findMany({ where: around })) {
    const rank = ranks.get(player);
    if (rank === undefined) continue;
    const where = { contestId, firstGameId, player };
    const left = BigInt(points) - rankPoints(rank, gameId);
    await (left > 0n
      ? db.gapPoints.updateMany({ where, data: { points: `${left}` } })
      : db.gapPoints.deleteMany({ where }));
  }
}
