/** One line for each game of a contest, from one player's side. */
import type { Reader } from "./database";
import type { Contest } from "./generated/client";

/** The rank that still earns the right to place an optional target. */
const TENTH = 10;

export interface GameSummary {
  readonly gameId: number;
  readonly isRanked: boolean;
  readonly numPlayers: number;
  readonly numOptional: number | null;
  readonly winner: string | null;
  readonly winnerScore: number | null;
  readonly tenthScore: number | null;
  /** Null where the player has no result. */
  readonly rank: number | null;
  readonly score: number | null;
  /** These four describe our plan that counted. `foundTime` is from the game's start. */
  readonly margin: number | null;
  readonly foundTime: number | null;
  readonly planner: string | null;
  readonly version: string | null;
  /** Whether the server refused one of our plans as late. */
  readonly isLate: boolean;
  readonly isDisputed: boolean;
  readonly hasNote: boolean;
}

export async function listGameSummaries(
  db: Reader,
  { id, player }: Pick<Contest, "id" | "player">,
): Promise<GameSummary[]> {
  const [row] = await db.$queryRaw<{ games: string }[]>`
    WITH sizes AS (SELECT gameId, count(*) AS size FROM Result WHERE contestId = ${id} GROUP BY gameId),
    ranked AS MATERIALIZED (SELECT gameId, rank, player, score FROM Result WHERE contestId = ${id} AND rank IN (1, ${TENTH})),
    flags AS (
      SELECT gameId, max(answer = 'refused') AS isLate, max(isDisputed) AS isDisputed
      FROM Submission WHERE contestId = ${id} GROUP BY gameId
    )
    SELECT json_group_array(json(summary)) AS games FROM (
      SELECT json_object(
        'gameId', Game.id, 'isRanked', isRanked, 'numPlayers', coalesce(size, 0),
        'numOptional', iif(Game.isRevealed, json_array_length(targets, '$.optional'), NULL),
        'winner', first.player, 'winnerScore', first.score, 'tenthScore', tenth.score,
        'rank', ours.rank, 'score', ours.score,
        'margin', round(best.margin), 'foundTime', round(best.foundTime), 'planner', best.planner, 'version', best.version,
        'isLate', flags.isLate, 'isDisputed', flags.isDisputed, 'hasNote', note != ''
      ) AS summary
      FROM Game
      LEFT JOIN sizes ON sizes.gameId = Game.id
      LEFT JOIN flags ON flags.gameId = Game.id
      LEFT JOIN ranked AS first ON first.gameId = Game.id AND first.rank = 1
      LEFT JOIN ranked AS tenth ON tenth.gameId = Game.id AND tenth.rank = ${TENTH}
      LEFT JOIN Result AS ours ON ours.contestId = ${id} AND ours.gameId = Game.id AND ours.player = ${player}
      LEFT JOIN Submission AS best ON best.contestId = ${id} AND best.gameId = Game.id AND best.isBest
      WHERE Game.contestId = ${id}
      GROUP BY Game.id
    )`;
  const games: GameSummary[] = JSON.parse(row?.games ?? "[]");
  // SQLite has no booleans, and gives 0, 1 or null.
  return games
    .map((game) => ({
      ...game,
      isRanked: !!game.isRanked,
      isLate: !!game.isLate,
      isDisputed: !!game.isDisputed,
      hasNote: !!game.hasNote,
    }))
    .sort((a, b) => a.gameId - b.gameId);
}
