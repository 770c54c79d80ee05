import { createHash, randomUUID } from "node:crypto";
import type { Archive, ArchivedGame } from "@slalom/formats/history";
import { createContest } from "./contests";
import type { Database, DbClient } from "./database";
import { makeContestSource } from "./export-contest";
import { saveGap } from "./gaps";
import type { Contest } from "./generated/client";
import { writeJson, writeTargets } from "./json-columns";
import { insertResults } from "./results";

interface ContestSize {
  readonly numGames: number;
  readonly numPlayers: number;
  readonly numResults: number;
}

interface ImportReport extends ContestSize {
  readonly contest: Contest;
  /** False where a contest with the same content was there already. */
  readonly isNew: boolean;
}

/** Games are inserted in batches. A batch is full at either size, which bounds the memory that it takes. */
const BATCH = { games: 200, results: 10_000 };

/** Stores a contest in one transaction. The archive is read through once before that, so a bad archive never takes the lock. */
export async function importContest(db: Database, archive: Archive): Promise<ImportReport> {
  const { fingerprint, ...sizes } = await survey(archive);
  const original = await findOriginal(db, archive, fingerprint);
  return db.$transaction(async (tx) => {
    const known = (await tx.contest.findUnique({ where: { fingerprint } })) ?? original;
    if (known) return { contest: known, isNew: false, ...sizes };

    // Results are inserted by game, which touches the whole indexes by player and by rank. Those need a cache of 32 MiB.
    await tx.$executeRaw`PRAGMA cache_size = -32768`;
    const contest = await createContest(tx, { ...archive.contest, fingerprint });
    for (const gap of archive.gaps) await saveGap(tx, contest.id, gap);
    const batch: ArchivedGame[] = [];
    let numResults = 0;
    for await (const game of archive.games) {
      numResults += game.results.length;
      if (batch.push(game) < BATCH.games && numResults < BATCH.results) continue;
      await insertGames(tx, contest.id, batch.splice(0));
      numResults = 0;
    }
    await insertGames(tx, contest.id, batch);
    for (const { gameId, cause } of archive.missedGames)
      await tx.game.updateMany({ where: { contestId: contest.id, id: gameId }, data: { missCause: cause } });
    return { contest, isNew: true, ...sizes };
  });
}

/** The contest that an archive was made from, if it is in this database and has not changed since. */
async function findOriginal(db: Database, { contest }: Archive, fingerprint: string): Promise<Contest | undefined> {
  for (const candidate of await db.contest.findMany({ where: { createdAt: contest.createdAt } })) {
    if ((await survey(await makeContestSource(db, candidate).archive())).fingerprint === fingerprint) return candidate;
  }
  return undefined;
}

/** Counts and hashes a contest. The hash is the same for the same games, whatever the order of results and fields. */
async function survey({ games, gaps }: Archive): Promise<ContestSize & { fingerprint: string }> {
  const hash = createHash("sha256");
  const byName = (a: string, b: string): number => (a < b ? -1 : 1);
  const sortFields = (_key: string, value: unknown): unknown =>
    value?.constructor === Object ? Object.entries(value).sort(([a], [b]) => byName(a, b)) : value;
  const players = new Set<string>();
  let numGames = 0;
  let numResults = 0;
  for await (const { results, ...rest } of games) {
    const rows = results
      .toSorted((a, b) => byName(a.player, b.player))
      .map(({ player, rank, score }) => [player, rank, score]);
    hash.update(JSON.stringify(rest, sortFields)).update(JSON.stringify(rows));
    for (const { player } of results) players.add(player);
    numGames++;
    numResults += results.length;
  }
  for (const gap of gaps) hash.update(JSON.stringify(gap, sortFields));
  return { fingerprint: hash.digest("hex"), numGames, numPlayers: players.size, numResults };
}

async function insertGames(db: DbClient, contestId: number, games: readonly ArchivedGame[]): Promise<void> {
  await db.game.createMany({
    data: games.map(({ results, submissions, rivalPlans, plannerScores, targets, ownOptional, draft, ...game }) => ({
      ...game,
      contestId,
      targets: targets && writeTargets(targets),
      ownOptional: writeJson(ownOptional),
      draft: writeJson(draft),
    })),
  });
  const rows = games.flatMap(({ id, results }) => results.map((result) => ({ ...result, gameId: id })));
  await insertResults(db, contestId, rows);
  await db.plannerScore.createMany({
    data: games.flatMap(({ id, plannerScores = [] }) =>
      plannerScores.map((each) => ({ ...each, contestId, gameId: id })),
    ),
  });
  for (const { id: gameId, submissions, rivalPlans } of games) {
    if (submissions.length === 0 && rivalPlans.length === 0) continue;
    const key = { contestId, gameId };
    await db.submission.createMany({
      data: submissions.map((each) => ({ ...each, ...key, id: randomUUID(), plan: writeJson(each.plan) })),
    });
    await db.rivalPlan.createMany({
      data: rivalPlans.map(({ player, plan }) => ({ ...key, player, plan: JSON.stringify(plan) })),
    });
  }
}
