/** A summary of each game of a contest, as one player sees it. */
import type { DbClient } from "./database";
import type { GameRange } from "./games";
import type { Contest } from "./generated/client";

/** The rank that still earns the right to place an optional target. */
const TENTH = 10;
const NOTE_START = 300;

export interface GameSummary {
  readonly gameId: number;
  readonly isRanked: boolean;
  readonly winner: string | null;
  readonly tenthScore: number | null;
  /** The best score of any other player. */
  readonly rivalScore: number | null;
  /** How many players had the same score, and a better rank. */
  readonly tiesLost: number;
  readonly isRankShared: boolean;
  /** Both are null where the player has no result. */
  readonly rank: number | null;
  readonly score: number | null;
  /** Why the player has no result, where the bot knows. */
  readonly missCause: string | null;
  /** All the planners that played, joined by " + ". Null for a lone built-in one. */
  readonly planners: string | null;
  /** These five describe our plan that counted. `foundTime` is from the game's start. */
  readonly margin: number | null;
  readonly foundTime: number | null;
  readonly planner: string | null;
  readonly version: string | null;
  /** Whether that plan was made before the reveal. */
  readonly isEarly: boolean;
  /** When we found the first plan that we sent with the final score. It is 0 for a plan from before the reveal. */
  readonly scoreFoundTime: number | null;
  /** Whether the server refused one of our plans as late. */
  readonly isLate: boolean;
  readonly isDisputed: boolean;
  /** The start of the team's note. */
  readonly note: string;
}

/** SQLite has no booleans, and gives 0, 1 or null for these. */
const FLAGS = ["isRanked", "isRankShared", "isEarly", "isLate", "isDisputed"] as const;

export async function listGameSummaries(
  db: DbClient,
  { id, player }: Pick<Contest, "id" | "player">,
  { from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange = {},
): Promise<GameSummary[]> {
  const rows = await db.$queryRaw<{ summary: string }[]>`
    WITH ahead AS (
      SELECT Game.id AS gameId, ours.rank, ours.score,
        min(other.player) FILTER (WHERE other.rank = 1) AS winner,
        max(other.score) FILTER (WHERE other.rank = ${TENTH}) AS tenthScore,
        max(other.score) FILTER (WHERE other.player IS NOT ${player}) AS rivalScore,
        count(*) FILTER (WHERE other.rank < ours.rank AND other.score = ours.score) AS tiesLost,
        count(*) FILTER (WHERE other.rank = ours.rank) > 1 AS isRankShared
      FROM Game
      LEFT JOIN Result AS ours ON ours.contestId = ${id} AND ours.gameId = Game.id AND ours.player = ${player}
      LEFT JOIN Result AS other ON other.contestId = ${id} AND other.gameId = Game.id
        AND (other.rank <= ${TENTH} OR other.score = ours.score)
      WHERE Game.contestId = ${id} AND Game.id BETWEEN ${from} AND ${to} GROUP BY Game.id
    )
    SELECT json_object(
      'gameId', Game.id, 'isRanked', isRanked, 'missCause', missCause, 'note', substr(note, 1, ${NOTE_START}),
      'rank', ahead.rank, 'score', ahead.score, 'winner', iif(ahead.rank = 1, ${player}, winner),
      'tenthScore', tenthScore, 'rivalScore', rivalScore, 'tiesLost', tiesLost, 'isRankShared', isRankShared,
      'planners', (SELECT group_concat(planner, ' + ' ORDER BY planner) FROM PlannerScore WHERE contestId = ${id} AND gameId = Game.id),
      'margin', round(best.margin), 'foundTime', round(best.foundTime), 'planner', best.planner, 'version', best.version,
      'isEarly', NOT best.isRevealed AND best.planner IS NOT NULL,
      'isLate', max(sent.answer = 'refused'), 'isDisputed', max(sent.isDisputed),
      'scoreFoundTime', round(min(iif(sent.isRevealed, sent.foundTime, 0))
        FILTER (WHERE sent.serverScore = best.serverScore AND sent.foundTime IS NOT NULL))
    ) AS summary
    FROM ahead CROSS JOIN Game ON Game.contestId = ${id} AND Game.id = ahead.gameId
    LEFT JOIN Submission AS best ON best.contestId = ${id} AND best.gameId = Game.id AND best.isBest
    LEFT JOIN Submission AS sent ON sent.contestId = ${id} AND sent.gameId = Game.id
    GROUP BY Game.id ORDER BY Game.id`;
  return rows.map((row) => {
    const summary = JSON.parse(row.summary);
    for (const flag of FLAGS) summary[flag] = Boolean(summary[flag]);
    return summary;
  });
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

/** A game that we played, and everyone who was ranked ahead of us in it. `leads` are their scores minus ours. */
export interface PlayersAhead {
  readonly gameId: number;
  readonly ourRank: number;
  readonly players: readonly string[];
  readonly ranks: readonly number[];
  readonly leads: readonly number[];
}

export async function listPlayersAhead(
  db: DbClient,
  { id, player }: Pick<Contest, "id" | "player">,
  { from, to }: Required<GameRange>,
): Promise<PlayersAhead[]> {
  const rows = await db.$queryRaw<{ game: string }[]>`
    SELECT (
      SELECT json_object('gameId', Game.id, 'ourRank', ours.rank,
        'players', json_group_array(player), 'ranks', json_group_array(rank), 'leads', json_group_array(score - ours.score))
      FROM Result WHERE contestId = ${id} AND gameId = Game.id AND rank < ours.rank
    ) AS game
    FROM Game CROSS JOIN Result AS ours ON ours.contestId = ${id} AND ours.gameId = Game.id AND ours.player = ${player}
    WHERE Game.contestId = ${id} AND Game.id BETWEEN ${from} AND ${to} ORDER BY Game.id`;
  return rows.map(({ game }) => JSON.parse(game));
}
