import { readFileSync, writeFileSync } from "node:fs";
import { computeStandings } from "@slalom/sim";
import { lockDatabase, openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { diffSchema } from "../diff-schema";
import * as store from ".";
import { withConnection } from "./sqlite/connection";

async function open(file = scratch("slalom.db"), options = undefined) {
  const db = store.openDatabase(file, options);
  onTestFinished(() => db.$disconnect());
  const contest = await store.createContest(db, { name: "test", source: "live", createdAt: 1, player: "a" });
  return { db, file, contest, key: { contestId: contest.id, gameId: 1 } };
}

const execute = (file, sql) => withConnection(file, (sqlite) => sqlite.exec(sql));
const makeResult = (players, receipts = []) => ({
  startAt: 1000,
  receipts,
  results: players.map((player, i) => ({ player, rank: i + 1, score: 9 - i })),
});
const sent = (id, sentTime, more) => ({
  id,
  sentTime,
  plan: ["+1.", "2"],
  planner: "raceline",
  version: "v",
  seed: 1,
  foundTime: 0,
  isRevealed: true,
  score: 9,
  answer: "accepted",
  ...more,
});
const receipt = (time, score = 9) => ({ time, stampedAt: 1000 + time, margin: 18_000 - time, score, isBest: false });

test("the migrations make the schema", async () => {
  expect(await diffSchema()).toBe("");
});

test.each([
  ["no database", (file) => writeFileSync(file, "game_id\trank\n".repeat(200)), "file is not a database"],
  ["another program's", (file) => execute(file, "CREATE TABLE t (x)"), "another program's database"],
  [
    "a newer release's",
    (file) => {
      store.openDatabase(file);
      execute(file, "INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', 'x', '9999_later')");
      // Otherwise the connection above would write its log into the file whenever it is collected.
      execute(file, "PRAGMA wal_checkpoint(TRUNCATE)");
    },
    "from a newer release",
  ],
])("a file that is %s is refused untouched", async (_, make, message) => {
  const file = scratch("other.db");
  make(file);
  const before = readFileSync(file);
  expect(() => store.openDatabase(file)).toThrow(message);
  await expect(store.backUp(file, scratch("copy.db"))).rejects.toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test("totals are right after every game, in whatever order and however often games are stored", async () => {
  const { db } = await open();
  const game = fc.tuple(
    fc.oneof(fc.integer({ min: 600, max: 900 }), fc.integer({ min: 299_950, max: 300_000 })),
    fc.shuffledSubarray(["a", "007", "7", "'; --", "天😀"], { minLength: 1 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(game, { selector: ([id]) => id, minLength: 1, maxLength: 6 }), async (games) => {
      const { id: contestId } = await store.createContest(db, { name: "x", source: "live", createdAt: 1 });
      for (const [gameId, players] of [...games, games[0]])
        await store.saveGameResult(db, { contestId, gameId }, makeResult(players));
      const results = games.flatMap(([gameId, players]) =>
        players.map((player, i) => ({ gameId, player, rank: i + 1 })),
      );
      for (const [upTo] of games) {
        expect(await store.getStandings(db, contestId, upTo)).toEqual({
          gameId: upTo,
          standings: computeStandings(results.filter(({ gameId }) => gameId <= upTo)),
        });
      }
    }),
    { numRuns: 15 },
  );
});

test("totals are unknown in the middle of games that count only through the server's standings", async () => {
  const { db, contest } = await open();
  const players = [{ player: "a", place: 1, points: "100" }];
  await store.saveGap(db, contest.id, { firstGameId: 1, lastGameId: 15, players });
  await db.game.createMany({ data: [13, 14, 15].map((id) => ({ contestId: contest.id, id, isRanked: true })) });
  for (const gameId of [1, 5, 11])
    expect(await store.getStandings(db, contest.id, gameId)).toEqual({ gameId, standings: [], isUnknown: true });
  for (const gameId of [12, 14, 15])
    expect(await store.getStandings(db, contest.id, gameId)).toMatchObject({ gameId, standings: [{ total: 100n }] });
});

test("the server's receipts settle what became of each submission", async () => {
  const { db, key } = await open();
  await store.saveGame(db, key, {});
  const ours = [
    sent("early", 500, { isRevealed: false, score: 5 }),
    sent("lost", 8400, { answer: "failed" }),
    sent("arrived", 9500, { answer: "failed" }),
    sent("disputed", 11_000, { answerTime: 11_010 }),
    sent("cut off", 17_000, { answer: "pending" }),
  ];
  for (const each of ours) await store.saveSubmission(db, key, each);
  await store.saveGameResult(
    db,
    key,
    makeResult(["a"], [receipt(504, 6), receipt(9520), receipt(11_003, 8), receipt(16_000)]),
  );

  const { submissions } = await store.findGame(db, key.contestId, 1);
  expect(submissions.map(({ planner, answer, margin, isDisputed }) => [planner, answer, margin, isDisputed])).toEqual([
    ["raceline", "accepted", 17_496, false],
    ["raceline", "failed", null, false],
    ["raceline", "accepted", 8480, false],
    ["raceline", "accepted", 6997, true],
    [null, "accepted", 2000, false],
    ["raceline", "failed", null, false],
  ]);
});

test("a restarted bot that misjudges the game's start keeps its plans in order, with the server's times", async () => {
  const { db, key } = await open();
  await store.saveGame(db, key, {});
  const ours = [sent("b", 11_000), sent("a", 10_400, { foundTime: 10_000 }), sent("c", 1000, { foundTime: 900 })];
  for (const each of ours) await store.saveSubmission(db, key, each);
  await store.saveGameResult(db, key, makeResult(["a"], [receipt(11_010), receipt(12_400), receipt(14_000)]));

  const { submissions } = await store.findGame(db, key.contestId, 1);
  expect(submissions.map(({ id, foundTime, sentTime, stampedAt }) => [id, foundTime, sentTime, stampedAt])).toEqual([
    ["b", 0, 11_000, 12_010],
    ["a", 12_000, 12_400, 13_400],
    ["c", 13_900, 14_000, 15_000],
  ]);
});

test("an import that fails leaves nothing, and one that is repeated adds nothing", async () => {
  const { db, file, contest, key } = await open();
  const records = openRecords(file);
  await store.saveGameResult(db, key, makeResult(["a", "b"]));
  await store.saveSubmission(db, key, sent("s", 1));
  const archive = await records.archive();
  expect(await store.importContest(db, archive)).toMatchObject({ isNew: false, contest: { id: contest.id } });

  const broken = {
    ...archive,
    games: [{ ...archive.games[0], results: [...archive.games[0].results, archive.games[0].results[0]] }],
  };
  await expect(store.importContest(db, broken)).rejects.toThrow();
  expect(await store.listContests(db)).toHaveLength(1);

  await store.deleteContest(db, file, contest.id);
  expect([await db.result.count(), await db.submission.count(), await db.game.count()]).toEqual([0, 0, 0]);
  const restored = await store.importContest(db, archive);
  expect(await records.archive(restored.contest.id)).toEqual(archive);
});

test("a locked database and a full one are transient errors, and a broken record is not", async () => {
  const { db, file, key } = await open(undefined, { busyTimeoutMs: 1 });
  const checkFailure = (write) =>
    write.then(
      () => undefined,
      (error) => store.isTransientError(error),
    );
  const unlock = lockDatabase(file);
  expect(await checkFailure(store.saveGame(db, key, {}))).toBe(true);
  expect(await checkFailure(store.saveGameResult(db, key, makeResult(["a"])))).toBe(true);
  unlock();
  expect(await checkFailure(store.saveGameResult(db, key, makeResult(["a"])))).toBeUndefined();

  await db.$queryRaw`PRAGMA max_page_count = 1`;
  expect(await checkFailure(store.saveGame(db, key, { ownOptional: { x: "1".repeat(50_000), y: "1" } }))).toBe(true);
  expect(await checkFailure(store.saveGame(db, { contestId: 99, gameId: 1 }, {}))).toBe(false);
});

test("a transaction that outlives its database fails, and does not abort the process", async () => {
  const { db, file } = await open();
  await expect(db.$transaction(() => db.$disconnect())).rejects.toThrow();
  const closed = withConnection(file, (sqlite) => sqlite);
  closed.close();
  expect(() => closed.commit()).toThrow("not open");
});

test("SQLite's words and codes come through a query, a raw query and a transaction", async () => {
  const { db, file } = await open(undefined, { busyTimeoutMs: 1 });
  onTestFinished(lockDatabase(file));
  const writes = [db.game.deleteMany(), db.$executeRaw`DELETE FROM Game`, db.$transaction(async () => {})];
  for (const { reason } of await Promise.allSettled(writes)) {
    const found = [store.isDbError, store.isTransientError, store.describeDbError].map((read) => read(reason));
    expect(found).toEqual([true, true, "database is locked"]);
  }
});

test("a database whose totals 0.1.0 overflowed opens with exact ones", async () => {
  const file = scratch("slalom.db");
  writeFileSync(file, readFileSync("fixtures/first-release/slalom.db"));
  const results = [843, 900, 901, 40_000].flatMap((gameId) =>
    Array.from({ length: 20 }, (_, i) => ({ gameId, player: `p${(i + gameId) % 20}`, rank: i + 1 })),
  );
  execute(
    file,
    `INSERT INTO Contest (id, name, source, createdAt) VALUES (9, 'long', 'live', 1);
    INSERT INTO Game (contestId, id, isRanked) VALUES (9, 843, 1), (9, 900, 1), (9, 901, 1), (9, 40000, 1);
    INSERT INTO Result (contestId, gameId, player, rank, score, total) VALUES
    ${results.map(({ gameId, player, rank }) => `(9, ${gameId}, '${player}', ${rank}, 1, 9.3e18 * ${gameId})`)}`,
  );
  expect(await openRecords(file).standings(9)).toEqual(computeStandings(results));
});

test("a database that a bot is using is not upgraded under it", () => {
  const file = scratch("slalom.db");
  writeFileSync(file, readFileSync("fixtures/first-release/slalom.db"));
  onTestFinished(store.lockForBot(file));
  expect(() => store.openDatabase(file)).toThrow("a bot of an older version is using");
  store.openDatabase(file, { isForBot: true });
});
