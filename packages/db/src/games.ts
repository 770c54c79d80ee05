import { formatCommand, InputError } from "@slalom/runtime";
import type { WireGame, WirePoint } from "@slalom/sim";
import { reviseContest } from "./contests";
import type { DbClient } from "./database";
import type { Contest, Game, Prisma } from "./generated/client";
import { readPlan, readPoint, readTargets, writeTargets } from "./json-columns";

export const MAX_NOTE_LENGTH = 10_000;

export type GameKey = { readonly contestId: number; readonly gameId: number };
/** Game ids, with both ends included. An end that is left out is open. */
export type GameRange = { readonly from?: number; readonly to?: number };

const LONG_TEXTS = { targets: true, ownOptional: true, draft: true, note: true } as const;
const KEY = { contestId: true, gameId: true } as const;
const WHOLE_GAME = {
  results: { orderBy: { rank: "asc" }, omit: KEY },
  submissions: { orderBy: { sentTime: "asc" }, omit: KEY },
  rivalPlans: { orderBy: { player: "asc" }, omit: KEY },
  plannerScores: { orderBy: { planner: "asc" }, omit: KEY },
} as const;

type StoredGame = Prisma.GameGetPayload<{ include: typeof WHOLE_GAME }>;
export type PlayerResult = StoredGame["results"][number];
type Progress = Omit<Game, keyof typeof LONG_TEXTS>;
type GameChange = Partial<Omit<Progress, "contestId" | "id">> & { targets?: WireGame; ownOptional?: WirePoint };

export interface GameRecord
  extends Omit<StoredGame, "targets" | "ownOptional" | "draft" | "submissions" | "rivalPlans"> {
  readonly targets: WireGame | null;
  readonly ownOptional: WirePoint | null;
  readonly draft: string[] | null;
  readonly submissions: (Omit<StoredGame["submissions"][number], "plan"> & { plan: string[] | null })[];
  readonly rivalPlans: { player: string; plan: string[] }[];
}

/** Creates the game, or changes it. */
export async function saveGame(db: DbClient, { contestId, gameId }: GameKey, change: GameChange): Promise<void> {
  const { targets, ownOptional } = change;
  const update = { ...change, targets: targets && writeTargets(targets), ownOptional: JSON.stringify(ownOptional) };
  const key = { contestId, id: gameId };
  await db.game.upsert({ where: { contestId_id: key }, create: { ...key, ...update }, update, select: { id: true } });
}

/** Stores why we have no result in a game, or with null that we have one after all. The first cause is kept. */
export async function saveMissCause(db: DbClient, key: GameKey, missCause: string | null): Promise<void> {
  const { contestId, gameId } = key;
  if (missCause !== null) await saveGame(db, key, {});
  const where = { contestId, id: gameId, missCause: missCause === null ? { not: null } : null };
  const { count } = await db.game.updateMany({ where, data: { missCause } });
  if (count > 0) await reviseContest(db, contestId);
}

export async function saveNote(db: DbClient, { contestId, gameId }: GameKey, note: string): Promise<void> {
  await db.game.updateMany({ where: { contestId, id: gameId }, data: { note } });
  await reviseContest(db, contestId);
}

export async function saveRivalPlan(db: DbClient, key: GameKey, player: string, angles: string[]): Promise<void> {
  const id = { ...key, player };
  const plan = JSON.stringify(angles);
  await db.rivalPlan.upsert({ where: { contestId_gameId_player: id }, create: { ...id, plan }, update: { plan } });
}

/** Everything stored of one game or, given no id, of the contest's latest. */
export async function findGame(db: DbClient, contestId: number, gameId?: number): Promise<GameRecord | null> {
  const where = { contestId, id: gameId };
  const game = await db.game.findFirst({ where, orderBy: { id: "desc" }, include: WHOLE_GAME });
  return game && toRecord(game);
}

/** Everything stored of the games with these ids. */
export async function listGames(db: DbClient, contestId: number, ids: readonly number[]): Promise<GameRecord[]> {
  const where = { contestId, id: { in: [...ids] } };
  return (await db.game.findMany({ where, orderBy: { id: "asc" }, include: WHOLE_GAME })).map(toRecord);
}

function toRecord(game: StoredGame): GameRecord {
  return {
    ...game,
    targets: readTargets(game.targets),
    ownOptional: readPoint(game.ownOptional),
    draft: readPlan(game.draft),
    submissions: game.submissions.map((submission) => ({ ...submission, plan: readPlan(submission.plan) })),
    rivalPlans: game.rivalPlans.map(({ player, plan }) => ({ player, plan: readPlan(plan) ?? [] })),
  };
}

/** A player's plan that counted, where it is stored. Ours is our best accepted one until the server has said which. */
export function findCountedPlan(game: GameRecord, player: string | null, us: string | null): string[] | null {
  if (player !== us) return game.rivalPlans.find((rival) => rival.player === player)?.plan ?? null;
  const accepted = game.submissions.filter(({ answer }) => answer === "accepted");
  const best =
    accepted.find(({ isBest }) => isBest) ?? accepted.toSorted((a, b) => (a.score ?? 0) - (b.score ?? 0)).at(-1);
  return best?.plan ?? null;
}

/** How far each game's record has got, by id. */
export function listGameProgress(db: DbClient, contestId: number, range: GameRange = {}): Promise<Progress[]> {
  const where = { contestId, id: { gte: range.from, lte: range.to } };
  return db.game.findMany({ where, orderBy: { id: "asc" }, omit: LONG_TEXTS });
}

type Found = Promise<Progress | null>;

/** The first or the last game that meets a condition. */
export const findEndGame = (db: DbClient, end: "first" | "last", where: Prisma.GameWhereInput): Found =>
  db.game.findFirst({ where, orderBy: { id: end === "first" ? "asc" : "desc" }, omit: LONG_TEXTS });

/** The latest game for which the time named by `having` is known. */
export const findLastGame = (db: DbClient, contestId: number, having: "startAt" | "seenStartAt"): Found =>
  findEndGame(db, "last", { contestId, [having]: { not: null } });

export const findLastRankedId = async (db: DbClient, contestId: number, upTo?: number): Promise<number | undefined> =>
  (await findEndGame(db, "last", { contestId, isRanked: true, id: { lte: upTo } }))?.id;

export const countRankedGames = (db: DbClient, contestId: number): Promise<number> =>
  db.game.count({ where: { contestId, isRanked: true } });

type Neighbours = Record<"previousId" | "nextId", number | null>;

/** The ids of the stored games just before and after one. */
export async function findNeighbours(db: DbClient, { contestId, gameId }: GameKey): Promise<Neighbours> {
  const before = await findEndGame(db, "last", { contestId, id: { lt: gameId } });
  const after = await findEndGame(db, "first", { contestId, id: { gt: gameId } });
  return { previousId: before?.id ?? null, nextId: after?.id ?? null };
}

/** `playable` keeps the games whose targets are all known, and `ranked` those with results. `last` applies after the others. */
export type GameChoice = Partial<Record<"lost" | "playable" | "ranked", boolean>> & { last?: number };

/** What `--lost` and `--last` choose, oldest first. */
export async function listChosenGames(
  db: DbClient,
  { id, player }: Pick<Contest, "id" | "player">,
  { lost = false, last, playable = false, ranked = false }: GameChoice,
): Promise<{ id: number }[]> {
  if (lost && player === null)
    throw new InputError(`contest ${id} does not say who we are: see \`${formatCommand("contests player --help")}\``);
  const games = await db.$queryRaw<{ id: number }[]>`
    SELECT id FROM Game
    WHERE contestId = ${id} AND (NOT ${playable} OR (isRevealed AND targets IS NOT NULL)) AND (NOT ${ranked} OR isRanked)
      AND (NOT ${lost} OR (SELECT rank > 1 FROM Result WHERE contestId = ${id} AND gameId = Game.id AND player = ${player}))
    ORDER BY id DESC LIMIT ${last ?? -1}`;
  return games.reverse();
}
