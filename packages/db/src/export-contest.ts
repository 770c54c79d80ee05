/** Reads a contest for export. `@slalom/formats` has the same shapes as schemas, and writes the files. */
import type { Standing } from "@slalom/sim";
import { type Database, readSnapshot } from "./database";
import { type GameRecord, listGameProgress, listGames } from "./games";
import { type Gap, listGaps } from "./gaps";
import type { Contest } from "./generated/client";
import { listResults, type PlayerResult, type ResultRow } from "./results";
import { getStandings } from "./standings";

type Detail = "contestId" | "missCause" | "results" | "submissions" | "plannerScores";

export interface GameContent extends Omit<GameRecord, Detail> {
  readonly results: PlayerResult[];
  readonly submissions: Omit<GameRecord["submissions"][number], "id" | "contestId" | "gameId">[];
  readonly plannerScores?: GameRecord["plannerScores"];
}

/** All that is stored of a contest. It follows the schema, so a new column fails to compile until archives have it too. */
export interface ContestContent {
  readonly contest: Omit<Contest, "id" | "fingerprint" | "revision">;
  readonly gaps: Gap[];
  readonly missedGames: { gameId: number; cause: string }[];
  /** In the order of their ids. They may be read only as they are needed, and more than once. */
  readonly games: Iterable<GameContent> | AsyncIterable<GameContent>;
}

interface ContestSource {
  results(): Promise<{ results: ResultRow[]; gaps: Gap[] }>;
  standings(): Promise<Standing[]>;
  archive(): Promise<ContestContent>;
}

/** Games are read a few at a time, since a contest of days does not fit in memory. */
const BATCH_GAMES = 50;

/** With `gameIds`, the results are those of these games alone. */
export function makeContestSource(db: Database, contest: Contest, gameIds?: ReadonlySet<number>): ContestSource {
  return {
    results: () =>
      readSnapshot(db, async (snapshot) => ({
        results: (await listResults(snapshot, contest.id)).filter(({ gameId }) => gameIds?.has(gameId) ?? true),
        gaps: await listGaps(snapshot, contest.id),
      })),
    standings: async () => (await getStandings(db, contest.id)).standings,
    archive: () => readContent(db, contest),
  };
}

async function readContent(db: Database, { id, fingerprint, revision, ...contest }: Contest): Promise<ContestContent> {
  const [progress, gaps] = await readSnapshot(db, (snapshot) =>
    Promise.all([listGameProgress(snapshot, id), listGaps(snapshot, id)]),
  );
  const where = { contestId: id, missCause: { not: null } };
  const missed = await db.game.findMany({ where, orderBy: { id: "asc" }, select: { id: true, missCause: true } });
  const missedGames = missed.map((game) => ({ gameId: game.id, cause: game.missCause ?? "" }));

  async function* readGames(): AsyncGenerator<GameContent> {
    for (let start = 0; start < progress.length; start += BATCH_GAMES) {
      const batch = progress.slice(start, start + BATCH_GAMES);
      const ids = batch.map((game) => game.id);
      for (const game of await readSnapshot(db, (snapshot) => listGames(snapshot, id, ids))) {
        // Results that came after the gaps were read may still count in one, so they stay out.
        const isNewer = game.isRanked && batch.some((each) => each.id === game.id && !each.isRanked);
        yield toContent(isNewer ? { ...game, isRanked: false, results: [] } : game);
      }
    }
  }
  return { contest, gaps, missedGames, games: { [Symbol.asyncIterator]: readGames } };
}

function toContent({ contestId, missCause, results, submissions, plannerScores, ...game }: GameRecord): GameContent {
  return {
    ...game,
    results: results.map(({ player, rank, score }) => ({ player, rank, score })),
    submissions: submissions.map(({ id, contestId, gameId, ...submission }) => submission),
    ...(plannerScores.length > 0 && { plannerScores }),
  };
}
