/** Whole contests, into the database and out of it. */
import { createHash, randomUUID } from "node:crypto";
import type { Standing } from "@slalom/sim";
import { createContest } from "./contests";
import type { Database, Reader } from "./database";
import { type GameRecord, listGames } from "./games";
import type { Contest } from "./generated/client";
import { writeJson, writeTargets } from "./json-columns";
import { type GameResult, getStandings, insertResults, listResults, type TotalledRow } from "./results";

type Keys = "id" | "contestId" | "gameId";

/** A game with none of the database's own keys or sums. */
export interface PortableGame extends Omit<GameRecord, "contestId" | "results" | "submissions"> {
  readonly results: GameResult[];
  readonly submissions: Omit<GameRecord["submissions"][number], Keys>[];
}

export interface PortableContest {
  readonly contest: Omit<Contest, "id" | "fingerprint" | "revision">;
  readonly games: PortableGame[];
}

export interface ContestSource {
  results(): Promise<TotalledRow[]>;
  standings(): Promise<Standing[]>;
  archive(): Promise<PortableContest>;
}

export function contestSource(db: Database, contest: Contest): ContestSource {
  return {
    results: () => listResults(db, contest.id),
    standings: async () => (await getStandings(db, contest.id)).standings,
    // One transaction, so that a game that ends meanwhile is either wholly in or wholly out.
    archive: () => db.$transaction((tx) => readContest(tx, contest)),
  };
}

/** Stores a contest in one transaction, unless one with the same content is there already. */
export async function importContest(
  db: Database,
  portable: PortableContest,
): Promise<{ contest: Contest; isNew: boolean }> {
  const fingerprint = fingerprintOf(portable.games);
  return db.$transaction(async (tx) => {
    // A write comes first, because only that waits its turn for the lock. Upgrading a read to one would fail at once.
    await tx.contest.updateMany({ where: { id: -1 }, data: { revision: 0 } });
    const known =
      (await tx.contest.findUnique({ where: { fingerprint } })) ?? (await findOriginal(tx, portable, fingerprint));
    if (known) return { contest: known, isNew: false };

    const contest = await createContest(tx, { ...portable.contest, fingerprint });
    await insertGames(tx, contest.id, portable.games);
    return { contest, isNew: true };
  });
}

async function readContest(db: Reader, contest: Contest): Promise<PortableContest> {
  const { id, name, source, createdAt, server, player, timeScale, discrepancy } = contest;
  const games = (await listGames(db, id)).map(({ contestId, results, submissions, ...game }) => ({
    ...game,
    results: results.map(({ player, rank, score }) => ({ player, rank, score })),
    submissions: submissions.map(({ id, contestId, gameId, ...submission }) => submission),
  }));
  return { contest: { name, source, createdAt, server, player, timeScale, discrepancy }, games };
}

/** The contest that an archive was made from, if it is in this database and has not changed since. */
async function findOriginal(
  db: Reader,
  { contest }: PortableContest,
  fingerprint: string,
): Promise<Contest | undefined> {
  for (const candidate of await db.contest.findMany({ where: { createdAt: contest.createdAt } })) {
    if (fingerprintOf((await readContest(db, candidate)).games) === fingerprint) return candidate;
  }
  return undefined;
}

/** The same for the same games, whatever the order of games, results and fields. */
function fingerprintOf(games: readonly PortableGame[]): string {
  const hash = createHash("sha256");
  const byName = (a: string, b: string): number => (a < b ? -1 : 1);
  const sortFields = (_key: string, value: unknown): unknown =>
    value?.constructor === Object ? Object.entries(value).sort(([a], [b]) => byName(a, b)) : value;
  for (const { results, ...rest } of games.toSorted((a, b) => a.id - b.id)) {
    const rows = results
      .toSorted((a, b) => byName(a.player, b.player))
      .map(({ player, rank, score }) => [player, rank, score]);
    hash.update(JSON.stringify(rest, sortFields)).update(JSON.stringify(rows));
  }
  return hash.digest("hex");
}

async function insertGames(db: Reader, contestId: number, games: readonly PortableGame[]): Promise<void> {
  await db.game.createMany({
    data: games.map(({ results, submissions, rivalPlans, targets, ownOptional, draft, ...game }) => ({
      ...game,
      contestId,
      targets: targets && writeTargets(targets),
      ownOptional: writeJson(ownOptional),
      draft: writeJson(draft),
    })),
  });
  await insertResults(
    db,
    contestId,
    games.flatMap(({ id, results }) => results.map((result) => ({ ...result, gameId: id }))),
  );
  for (const { id: gameId, submissions, rivalPlans } of games.filter(
    (game) => game.submissions.length + game.rivalPlans.length > 0,
  )) {
    const key = { contestId, gameId };
    await db.submission.createMany({
      data: submissions.map((each) => ({ ...each, ...key, id: randomUUID(), plan: writeJson(each.plan) })),
    });
    await db.rivalPlan.createMany({
      data: rivalPlans.map(({ player, plan }) => ({ ...key, player, plan: JSON.stringify(plan) })),
    });
  }
}
