/** Reads a contest for export. `@slalom/formats` has the same shapes as schemas, and writes the files. */
import type { Standing } from "@slalom/sim";
import { type Database, readSnapshot } from "./database";
import { type GameChoice, type GameRecord, listChosenGames, listGameProgress, listGames } from "./games";
import { type Gap, listGaps } from "./gaps";
import type { Contest } from "./generated/client";
import { listResults, type ResultRow } from "./results";
import { getStandings } from "./standings";

export type GameContent = Omit<GameRecord, "contestId" | "missCause" | "submissions" | "plannerScores"> & {
  readonly submissions: Omit<GameRecord["submissions"][number], "id">[];
  readonly plannerScores?: GameRecord["plannerScores"];
};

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

/** `choice` applies only to the results. */
export function makeContestSource(db: Database, contest: Contest, choice: GameChoice = {}): ContestSource {
  return {
    results: () =>
      readSnapshot(db, async (snapshot) => {
        const ids = new Set((await listChosenGames(snapshot, contest, choice)).map(({ id }) => id));
        const results = (await listResults(snapshot, contest.id)).filter(({ gameId }) => ids.has(gameId));
        return { results, gaps: await listGaps(snapshot, contest.id) };
      }),
    standings: async () => (await getStandings(db, contest.id)).standings,
    archive: () => readContent(db, contest),
  };
}

export async function readContent(db: Database, stored: Contest): Promise<ContestContent> {
  const { id, fingerprint, revision, ...contest } = stored;
  const [progress, gaps] = await readSnapshot(db, (tx) => Promise.all([listGameProgress(tx, id), listGaps(tx, id)]));
  const missedGames = progress.flatMap(({ id: gameId, missCause: cause }) => (cause === null ? [] : { gameId, cause }));

  async function* readGames(): AsyncGenerator<GameContent> {
    for (let start = 0; start < progress.length; start += BATCH_GAMES) {
      const wasRanked = new Map(progress.slice(start, start + BATCH_GAMES).map((game) => [game.id, game.isRanked]));
      const games = await readSnapshot(db, (snapshot) => listGames(snapshot, id, [...wasRanked.keys()]));
      for (const { contestId, missCause, submissions, plannerScores, ...game } of games) {
        yield {
          ...game,
          // Results that came after the gaps were read may still count in one, so they stay out.
          ...(game.isRanked && !wasRanked.get(game.id) && { isRanked: false, results: [] }),
          submissions: submissions.map(({ id, ...submission }) => submission),
          ...(plannerScores.length > 0 && { plannerScores }),
        };
      }
    }
  }
  return { contest, gaps, missedGames, games: { [Symbol.asyncIterator]: readGames } };
}
