import type { ArchivedGame, HistorySource, StoredArchive } from "@slalom/formats/history";
import { type Database, readSnapshot } from "./database";
import { type GameProgress, type GameRecord, listGameProgress, listGames } from "./games";
import { listGaps } from "./gaps";
import type { Contest } from "./generated/client";
import { listResults } from "./results";
import { getStandings } from "./standings";

/** Games are read a few at a time, since a contest of days does not fit in memory. */
const BATCH_GAMES = 50;

export function makeContestSource(db: Database, contest: Contest): HistorySource {
  return {
    results: () =>
      readSnapshot(db, async (snapshot) => ({
        results: await listResults(snapshot, contest.id),
        gaps: await listGaps(snapshot, contest.id),
      })),
    standings: async () => (await getStandings(db, contest.id)).standings,
    archive: () => readArchive(db, contest),
  };
}

async function readArchive(db: Database, contest: Contest): Promise<StoredArchive> {
  const { id, name, source, createdAt, server, player, timeScale, discrepancy } = contest;
  const [progress, gaps] = await readSnapshot(db, (snapshot) =>
    Promise.all([listGameProgress(snapshot, id), listGaps(snapshot, id)]),
  );
  const missed = await db.game.findMany({
    where: { contestId: id, missCause: { not: null } },
    orderBy: { id: "asc" },
    select: { id: true, missCause: true },
  });
  return {
    contest: { name, source, createdAt, server, player, timeScale, discrepancy },
    lastGameId: progress.at(-1)?.id ?? 0,
    hasPlannerScores:
      (await db.plannerScore.findFirst({ where: { contestId: id }, select: { gameId: true } })) !== null,
    gaps,
    missedGames: missed.map((game) => ({ gameId: game.id, cause: game.missCause ?? "" })),
    games: { [Symbol.asyncIterator]: () => readGames(db, id, progress) },
  };
}

async function* readGames(
  db: Database,
  contestId: number,
  progress: readonly GameProgress[],
): AsyncGenerator<ArchivedGame> {
  for (let start = 0; start < progress.length; start += BATCH_GAMES) {
    const batch = progress.slice(start, start + BATCH_GAMES);
    const ids = batch.map(({ id }) => id);
    for (const game of await readSnapshot(db, (snapshot) => listGames(snapshot, contestId, ids))) {
      // Results that came after the gaps were read may still count in one, so they stay out.
      const isNewer = game.isRanked && batch.some(({ id, isRanked }) => id === game.id && !isRanked);
      yield toArchivedGame(isNewer ? { ...game, isRanked: false, results: [] } : game);
    }
  }
}

/** Fields are picked by name, because an import refuses any that the archive's format does not have. */
function toArchivedGame(game: GameRecord): ArchivedGame {
  return {
    id: game.id,
    targets: game.targets,
    isRevealed: game.isRevealed,
    ownOptional: game.ownOptional,
    seenStartAt: game.seenStartAt,
    startAt: game.startAt,
    isRanked: game.isRanked,
    isDetailed: game.isDetailed,
    draft: game.draft,
    note: game.note,
    rivalPlans: game.rivalPlans,
    results: game.results.map(({ player, rank, score }) => ({ player, rank, score })),
    submissions: game.submissions.map(({ id, contestId, gameId, answerTime, ...submission }) => submission),
    ...(game.plannerScores.length > 0 && { plannerScores: game.plannerScores }),
  };
}
