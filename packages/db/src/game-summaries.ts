/** A summary of each game of a contest, as one player sees it. */
import * as z from "zod";
import type { DbClient } from "./database";
import type { GameRange } from "./games";
import type { Contest } from "./generated/client";
import { parseStored } from "./json-columns";

/** The rank that still earns the right to place an optional target. */
const TENTH = 10;

const NUMBER = z.number().nullable();
const TEXT = z.string().nullable();
/** SQLite has no booleans, and gives 0, 1 or null. */
const FLAG = NUMBER.transform(Boolean);

const SUMMARY = z.object({
  gameId: z.number(),
  isRanked: FLAG,
  numPlayers: z.number(),
  numOptional: NUMBER,
  winner: TEXT,
  winnerScore: NUMBER,
  tenthScore: NUMBER,
  /** The best score of any other player. */
  rivalScore: NUMBER,
  /** How many players had the same score, and a better rank. */
  tiesLost: z.number(),
  /** Null where the player has no result. */
  rank: NUMBER,
  score: NUMBER,
  /** Why the player has no result, where the bot knows. */
  missCause: TEXT,
  /** These five describe our plan that counted. `foundTime` is from the game's start. */
  margin: NUMBER,
  foundTime: NUMBER,
  planner: TEXT,
  version: TEXT,
  /** Whether that plan was made before the reveal. The name is a released one, and does not mean the fallback planner. */
  isFallback: FLAG,
  /** When we found the first plan that we sent with the final score. It is 0 for a plan from before the reveal. */
  scoreFoundTime: NUMBER,
  /** Whether the server refused one of our plans as late. */
  isLate: FLAG,
  isDisputed: FLAG,
  hasNote: FLAG,
});

export type GameSummary = Readonly<z.output<typeof SUMMARY>>;

export async function listGameSummaries(
  db: DbClient,
  { id, player }: Pick<Contest, "id" | "player">,
  { from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange = {},
): Promise<GameSummary[]> {
  const [row] = await db.$queryRaw<{ games: string }[]>`
    WITH sizes AS (
      SELECT gameId, count(*) AS size FROM Result WHERE contestId = ${id} AND gameId BETWEEN ${from} AND ${to} GROUP BY gameId
    ),
    flags AS (
      SELECT gameId, max(answer = 'refused') AS isLate, max(isDisputed) AS isDisputed
      FROM Submission WHERE contestId = ${id} AND gameId BETWEEN ${from} AND ${to} GROUP BY gameId
    )
    SELECT json_group_array(json(summary)) AS games FROM (
      SELECT json_object(
        'gameId', Game.id, 'isRanked', isRanked, 'numPlayers', coalesce(size, 0),
        'numOptional', iif(Game.isRevealed, json_array_length(targets, '$.optional'), NULL),
        'winner', first.player, 'winnerScore', first.score, 'tenthScore', tenth.score,
        'rivalScore', iif(ours.rank = 1, second.score, first.score),
        'tiesLost', (
          SELECT count(*) FROM Result AS other
          WHERE other.contestId = ${id} AND other.gameId = Game.id AND +other.rank < ours.rank AND other.score = ours.score
        ),
        'rank', ours.rank, 'score', ours.score, 'missCause', missCause,
        'scoreFoundTime', (
          SELECT round(min(iif(sent.isRevealed, sent.foundTime, 0))) FROM Submission AS sent
          WHERE sent.contestId = ${id} AND sent.gameId = Game.id AND sent.serverScore = best.serverScore AND sent.foundTime IS NOT NULL
        ),
        'margin', round(best.margin), 'foundTime', round(best.foundTime), 'planner', best.planner, 'version', best.version,
        'isFallback', NOT best.isRevealed AND best.planner IS NOT NULL, 'isLate', flags.isLate, 'isDisputed', flags.isDisputed, 'hasNote', note != ''
      ) AS summary
      FROM Game
      LEFT JOIN sizes ON sizes.gameId = Game.id
      LEFT JOIN flags ON flags.gameId = Game.id
      LEFT JOIN Result AS first ON first.contestId = ${id} AND first.gameId = Game.id AND first.rank = 1
      LEFT JOIN Result AS second ON second.contestId = ${id} AND second.gameId = Game.id AND second.rank = 2
      LEFT JOIN Result AS tenth ON tenth.contestId = ${id} AND tenth.gameId = Game.id AND tenth.rank = ${TENTH}
      LEFT JOIN Result AS ours ON ours.contestId = ${id} AND ours.gameId = Game.id AND ours.player = ${player}
      LEFT JOIN Submission AS best ON best.contestId = ${id} AND best.gameId = Game.id AND best.isBest
      WHERE Game.contestId = ${id} AND Game.id BETWEEN ${from} AND ${to}
      GROUP BY Game.id
    )`;
  const games = parseStored(z.array(SUMMARY), row?.games ?? "[]", "a contest's games");
  return games.sort((a, b) => a.gameId - b.gameId);
}

/** The last games that have results, newest first. */
export async function listRecentGames(
  db: DbClient,
  contest: Pick<Contest, "id" | "player">,
  count: number,
): Promise<GameSummary[]> {
  const where = { contestId: contest.id, isRanked: true };
  const ids = await db.game.findMany({ where, orderBy: { id: "desc" }, take: count, select: { id: true } });
  const games = await listGameSummaries(db, contest, { from: ids.at(-1)?.id ?? 0, to: ids[0]?.id ?? 0 });
  return games.filter(({ isRanked }) => isRanked).reverse();
}

/** How many games a player took part in, and won. */
export async function countResults(
  db: DbClient,
  { id: contestId, player }: Pick<Contest, "id" | "player">,
): Promise<{ numPlayed: number; numWon: number }> {
  if (player === null) return { numPlayed: 0, numWon: 0 };
  return {
    numPlayed: await db.result.count({ where: { contestId, player } }),
    numWon: await db.result.count({ where: { contestId, player, rank: 1 } }),
  };
}
