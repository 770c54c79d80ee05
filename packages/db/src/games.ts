import type { SpelledGame, SpelledPoint } from "@slalom/sim";
import { reviseContest } from "./contests";
import type { Reader } from "./database";
import type { Game, Prisma, Result, Submission } from "./generated/client";
import { readPlan, readPoint, readTargets, writeTargets } from "./json-columns";

export const MAX_NOTE_LENGTH = 10_000;

export interface GameKey {
  readonly contestId: number;
  readonly gameId: number;
}

export interface GameChange {
  readonly targets?: SpelledGame;
  readonly isRevealed?: boolean;
  readonly ownOptional?: SpelledPoint;
  readonly seenStartAt?: number;
  readonly startAt?: number;
  readonly isRanked?: boolean;
  readonly isDetailed?: boolean;
  readonly draft?: readonly string[] | null;
}

export interface GameRecord extends Omit<Game, "targets" | "ownOptional" | "draft"> {
  readonly targets: SpelledGame | null;
  readonly ownOptional: SpelledPoint | null;
  readonly draft: string[] | null;
  /** In the order sent. */
  readonly submissions: (Omit<Submission, "plan"> & { plan: string[] | null })[];
  /** The winner first. */
  readonly results: Result[];
  readonly rivalPlans: { player: string; plan: string[] }[];
}

/** Creates the game, or changes it. */
export async function saveGame(db: Reader, { contestId, gameId }: GameKey, change: GameChange): Promise<void> {
  const data = {
    ...change,
    targets: change.targets && writeTargets(change.targets),
    ownOptional: change.ownOptional && JSON.stringify(change.ownOptional),
    draft: change.draft && JSON.stringify(change.draft),
  };
  await db.game.upsert({
    where: { contestId_id: { contestId, id: gameId } },
    create: { contestId, id: gameId, ...data },
    update: data,
    select: { id: true },
  });
}

export async function saveNote(db: Reader, { contestId, gameId }: GameKey, note: string): Promise<void> {
  await db.game.updateMany({ where: { contestId, id: gameId }, data: { note } });
  await reviseContest(db, contestId);
}

/** Every game with its note, newest first. */
export function listNotes(db: Reader, contestId: number): Promise<Pick<Game, "id" | "note">[]> {
  return db.game.findMany({ where: { contestId }, orderBy: { id: "desc" }, select: { id: true, note: true } });
}

export async function saveRivalPlan(
  db: Reader,
  key: GameKey,
  player: string,
  angles: readonly string[],
): Promise<void> {
  const id = { ...key, player };
  const plan = JSON.stringify(angles);
  await db.rivalPlan.upsert({ where: { contestId_gameId_player: id }, create: { ...id, plan }, update: { plan } });
}

const BATCH_GAMES = 50;
const WHOLE_GAME = {
  submissions: { orderBy: { sentTime: "asc" } },
  results: { orderBy: { rank: "asc" } },
  rivalPlans: { orderBy: { player: "asc" } },
} as const;

/** Everything stored of one game or, given no id, of the contest's latest. */
export async function findGame(db: Reader, contestId: number, gameId?: number): Promise<GameRecord | null> {
  const game = await db.game.findFirst({
    where: { contestId, id: gameId },
    orderBy: { id: "desc" },
    include: WHOLE_GAME,
  });
  return game && toRecord(game);
}

/** Everything stored of every game. */
export async function listGames(db: Reader, contestId: number): Promise<GameRecord[]> {
  const games: GameRecord[] = [];
  // A few at a time, since the rows take several times the memory of the records.
  for (let skip = 0; skip === games.length; skip += BATCH_GAMES) {
    const batch = await db.game.findMany({
      where: { contestId },
      orderBy: { id: "asc" },
      include: WHOLE_GAME,
      skip,
      take: BATCH_GAMES,
    });
    games.push(...batch.map(toRecord));
  }
  return games;
}

function toRecord(game: Prisma.GameGetPayload<{ include: typeof WHOLE_GAME }>): GameRecord {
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
export function planOf(game: GameRecord, player: string | null, us: string | null): string[] | null {
  if (player !== us) return game.rivalPlans.find((rival) => rival.player === player)?.plan ?? null;
  const accepted = game.submissions.filter(({ answer }) => answer === "accepted");
  const best =
    accepted.find(({ isBest }) => isBest) ?? accepted.toSorted((a, b) => (a.score ?? 0) - (b.score ?? 0)).at(-1);
  return best?.plan ?? null;
}

/** The start of the game that the bot saw last. */
export async function findLiveGame(db: Reader): Promise<{ seenStartAt: number; timeScale: number } | null> {
  const game = await db.game.findFirst({
    where: { contest: { source: "live" }, seenStartAt: { not: null } },
    orderBy: { seenStartAt: "desc" },
    select: { seenStartAt: true, contest: { select: { timeScale: true } } },
  });
  return game?.seenStartAt ? { seenStartAt: game.seenStartAt, timeScale: game.contest.timeScale } : null;
}

export type GameMark = Pick<Game, "id" | "startAt" | "isRanked" | "isDetailed">;

/** How far each game's record has got, by id. */
export function listGameMarks(db: Reader, contestId: number): Promise<GameMark[]> {
  return db.game.findMany({
    where: { contestId },
    orderBy: { id: "asc" },
    select: { id: true, startAt: true, isRanked: true, isDetailed: true },
  });
}

/** The games whose targets are all known. */
export async function listRevealedGames(
  db: Reader,
  contestId: number,
): Promise<{ id: number; targets: SpelledGame }[]> {
  const games = await db.game.findMany({
    where: { contestId, isRevealed: true },
    orderBy: { id: "asc" },
    select: { id: true, targets: true },
  });
  return games.flatMap((game) => {
    const targets = readTargets(game.targets);
    return targets ? [{ id: game.id, targets }] : [];
  });
}
