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
  /** These four describe our plan that counted. `foundTime` is from the game's start. */
  readonly margin: number | null;
  readonly foundTime: number | null;
  readonly planner: string | null;
  readonly version: string | null;
  /** When we found the first plan that we sent with the final score. It is 0 for a plan from before the reveal. */
  readonly scoreFoundTime: number | null;
  /** Whether the server refused one of our plans as late. */
  readonly isLate: boolean;
  readonly isDisputed: boolean;
  /** The start of the team's note. */
  readonly note: string;
}

type Side = Pick<Contest, "id" | "player">;

/** A game's results down to tenth place or to ours, whichever is lower. The lists are in one order, but in no order of rank. */
export interface TopResults {
  readonly gameId: number;
  readonly isRanked: 0 | 1;
  readonly players: readonly string[];
  readonly ranks: readonly number[];
  readonly scores: readonly number[];
}

export async function listTopResults(
  db: DbClient,
  { id, player }: Side,
  { from = 0, to = Number.MAX_SAFE_INTEGER }: GameRange,
): Promise<TopResults[]> {
  const rows = await db.$queryRaw<{ game: string }[]>`
    SELECT (
      SELECT json_object('gameId', Game.id, 'isRanked', isRanked,
        'players', json_group_array(player), 'ranks', json_group_array(rank), 'scores', json_group_array(score))
      FROM Result WHERE contestId = ${id} AND gameId = Game.id AND (rank <= ours.rank OR rank <= ${TENTH})
    ) AS game
    FROM Game LEFT JOIN Result AS ours ON ours.contestId = ${id} AND ours.gameId = Game.id AND ours.player = ${player}
    WHERE Game.contestId = ${id} AND Game.id BETWEEN ${from} AND ${to} ORDER BY Game.id`;
  return rows.map(({ game }) => JSON.parse(game));
}

function summariseResults({ isRanked, players, ranks, scores }: TopResults, us: string | null): Partial<GameSummary> {
  const ours = players.indexOf(us ?? "");
  const [rank = null, score = null] = [ranks[ours], scores[ours]];
  const rivalScores = scores.filter((_, i) => i !== ours);
  return {
    ...{ isRanked: isRanked === 1, rank, score },
    winner: rank === 1 ? us : (players[ranks.indexOf(1)] ?? null),
    tenthScore: scores[ranks.indexOf(TENTH)] ?? null,
    rivalScore: rivalScores.length > 0 ? rivalScores.reduce((a, b) => Math.max(a, b)) : null,
    tiesLost: ranks.filter((each, i) => scores[i] === score && each < (rank ?? 0)).length,
    isRankShared: ranks.filter((each) => each === rank).length > 1,
  };
}

/** SQLite has no booleans, and gives 0, 1 or null for these. */
const FLAGS = ["isLate", "isDisputed"] as const;

/** The summaries of the games whose results have been read. */
export async function summariseGames(
  db: DbClient,
  { id, player }: Side,
  tops: readonly TopResults[],
): Promise<GameSummary[]> {
  const rows = await db.$queryRaw<{ summary: string }[]>`
    SELECT json_object(
      'gameId', Game.id, 'missCause', missCause, 'note', substr(note, 1, ${NOTE_START}),
      'planners', (SELECT group_concat(planner, ' + ' ORDER BY planner) FROM PlannerScore WHERE contestId = ${id} AND gameId = Game.id),
      'margin', round(best.margin), 'foundTime', round(best.foundTime), 'planner', best.planner, 'version', best.version,
      'isLate', max(sent.answer = 'refused'), 'isDisputed', max(sent.isDisputed),
      'scoreFoundTime', round(min(iif(sent.isRevealed, sent.foundTime, 0))
        FILTER (WHERE sent.serverScore = best.serverScore AND sent.foundTime IS NOT NULL))
    ) AS summary
    FROM json_each(${JSON.stringify(tops.map(({ gameId }) => gameId))}) AS wanted
    CROSS JOIN Game ON Game.contestId = ${id} AND Game.id = wanted.value
    LEFT JOIN Submission AS best ON best.contestId = ${id} AND best.gameId = Game.id AND best.isBest
    LEFT JOIN Submission AS sent ON sent.contestId = ${id} AND sent.gameId = Game.id
    GROUP BY Game.id ORDER BY Game.id`;
  return rows.map((row, i) => {
    const summary = JSON.parse(row.summary);
    for (const flag of FLAGS) summary[flag] = Boolean(summary[flag]);
    return Object.assign(summary, summariseResults(tops[i] as TopResults, player));
  });
}

export async function listGameSummaries(db: DbClient, contest: Side, range: GameRange = {}): Promise<GameSummary[]> {
  return summariseGames(db, contest, await listTopResults(db, contest, range));
}

/** The last games that have results, newest first. */
export async function listRecentGames(db: DbClient, contest: Side, count: number): Promise<GameSummary[]> {
  const where = { contestId: contest.id, isRanked: true };
  const ids = await db.game.findMany({ where, orderBy: { id: "desc" }, take: count, select: { id: true } });
  const games = await listGameSummaries(db, contest, { from: ids.at(-1)?.id ?? 0, to: ids[0]?.id ?? 0 });
  return games.filter(({ isRanked }) => isRanked).reverse();
}
