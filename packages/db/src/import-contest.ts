/** The one way in for a table or an archive, from the command and from the dashboard's upload. */
import { createHash, randomUUID } from "node:crypto";
import { InputError } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { choosePlayer, createContest } from "./contests";
import type { Database, DbClient } from "./database";
import { type ContestContent, type GameContent, readContent } from "./export-contest";
import { saveGap } from "./gaps";
import { type Contest, Prisma } from "./generated/client";
import { writeJson, writeTargets } from "./json-columns";
import { insertResults } from "./results";

type Survey = { fingerprint: string; players: Set<string>; numGames: number; numResults: number; hasOwnPlans: boolean };
/** `isNew` is false where the same content was there already. `notices` then say what became of the name and the player. */
type ImportReport = Survey & { contest: Contest; isNew: boolean; notices: string[] };

/** Games are inserted in batches. A batch is full at either size, which bounds the memory that it takes. */
const BATCH = { games: 200, results: 50_000 };

/** Stores a contest in one transaction. The content is read through once before that, so a bad file never takes the lock. */
export async function importContest(
  db: Database,
  content: ContestContent,
  { name, player }: { name?: string; player?: string } = {},
): Promise<ImportReport> {
  const found = await survey(content);
  const { fingerprint } = found;
  const [ours, wanted] = [content.contest.player, player].map((id) => JSON.stringify(id));
  if (player !== undefined && wanted !== ours) {
    if (!found.players.has(player)) throw new InputError(`the file has no result of a player named ${wanted}`);
    if (found.hasOwnPlans)
      throw new InputError(`this archive has our bot's plans as ${ours}, so we cannot be ${wanted}`);
  }
  // The contest that an archive was made from has no fingerprint, but may be here and unchanged since.
  let known: Contest | null = null;
  for (const contest of await db.contest.findMany({ where: { createdAt: content.contest.createdAt } }))
    if ((await survey(await readContent(db, contest))).fingerprint === fingerprint) known ??= contest;
  return db.$transaction(async (tx) => {
    known = (await tx.contest.findUnique({ where: { fingerprint } })) ?? known;
    if (known) return { ...found, contest: known, isNew: false, notices: await revisit(tx, known, name, player) };
    const given = { name: name ?? content.contest.name, player: player ?? content.contest.player, fingerprint };
    const contest = await createContest(tx, { ...content.contest, ...given });
    await insertContent(tx, contest.id, content);
    return { ...found, contest, isNew: true, notices: [] };
  });
}

/** A contest that was stored before takes the player that comes with it this time, but is never renamed. */
async function revisit(db: DbClient, contest: Contest, name = contest.name, player?: string): Promise<string[]> {
  const notices = name === contest.name ? [] : [`The stored contest keeps its name, ${JSON.stringify(contest.name)}.`];
  if (player === undefined || player === contest.player) return notices;
  await choosePlayer(db, contest, player);
  const before = contest.player === null ? "not set" : JSON.stringify(contest.player);
  return [...notices, `Our player in that contest is now ${JSON.stringify(player)}, and was ${before} before.`];
}

/** Counts and hashes a contest. The hash ignores the order of results and fields. It is stored, so it must never change. */
async function survey({ games, gaps }: ContestContent): Promise<Survey> {
  const hash = createHash("sha256");
  const sortFields = (_key: string, value: unknown): unknown =>
    value?.constructor === Object ? Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)) : value;
  const found = { players: new Set<string>(), numGames: 0, numResults: 0, hasOwnPlans: false };
  for await (const { results, ...rest } of games) {
    // In place, since results in the order of their key are also quicker to insert.
    results.sort((a, b) => (a.player < b.player ? -1 : 1));
    const rows = results.map(({ player, rank, score }) => [player, rank, score]);
    hash.update(JSON.stringify(rest, sortFields)).update(JSON.stringify(rows));
    for (const { player } of results) found.players.add(player);
    found.numGames++;
    found.numResults += results.length;
    found.hasOwnPlans ||= rest.submissions.length > 0;
  }
  for (const gap of gaps) hash.update(JSON.stringify(gap, sortFields));
  return { ...found, fingerprint: hash.digest("hex") };
}

async function insertContent(db: DbClient, contestId: number, content: ContestContent): Promise<void> {
  for (const gap of content.gaps) await saveGap(db, contestId, gap);
  const batch: GameContent[] = [];
  let numResults = 0;
  for await (const game of content.games) {
    numResults += game.results.length;
    if (batch.push(game) < BATCH.games && numResults < BATCH.results) continue;
    await insertGames(db, contestId, batch.splice(0));
    numResults = 0;
  }
  await insertGames(db, contestId, batch);
  for (const { gameId, cause } of content.missedGames)
    await db.game.updateMany({ where: { contestId, id: gameId }, data: { missCause: hideSecrets(cause) } });
}

async function insertGames(db: DbClient, contestId: number, games: readonly GameContent[]): Promise<void> {
  if (games.length === 0) return;
  const rows = games.map(
    ({ id, targets, isRevealed, ownOptional, seenStartAt, startAt, isRanked, isDetailed, draft, note }) =>
      Prisma.sql`(${contestId}, ${id}, ${targets && writeTargets(targets)}, ${isRevealed}, ${writeJson(ownOptional)},
        ${seenStartAt}, ${startAt}, ${isRanked}, ${isDetailed}, ${writeJson(draft)}, ${note.toWellFormed()})`,
  );
  // Prisma's `createMany` would take longer to compile its query than SQLite takes to store all the results.
  await db.$executeRaw`
    INSERT INTO Game (contestId, id, targets, isRevealed, ownOptional, seenStartAt, startAt, isRanked, isDetailed, draft, note)
    VALUES ${Prisma.join(rows)}`;
  await insertResults(db, contestId, games);
  for (const { id: gameId, submissions, rivalPlans, plannerScores = [] } of games) {
    if (submissions.length + rivalPlans.length + plannerScores.length === 0) continue;
    const key = { contestId, gameId };
    await db.submission.createMany({
      data: submissions.map((each) => ({ ...each, ...key, id: randomUUID(), plan: writeJson(each.plan) })),
    });
    await db.rivalPlan.createMany({
      data: rivalPlans.map(({ player, plan }) => ({ ...key, player, plan: JSON.stringify(plan) })),
    });
    // An archive of an earlier release may have a secret in a program's output.
    await db.plannerScore.createMany({
      data: plannerScores.map(({ stderr, failure, ...each }) => {
        return { ...each, ...key, stderr: hideSecrets(stderr), failure: failure && hideSecrets(failure) };
      }),
    });
  }
}
