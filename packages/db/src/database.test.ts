import { readFileSync, writeFileSync } from "node:fs";
import { computeStandings } from "@slalom/sim";
import Sqlite from "better-sqlite3";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../../../tests/support/scratch";
import { diffSchema } from "../migration-files.js";
import * as store from ".";

async function open(file = scratch("slalom.db"), options = undefined) {
  const db = store.openDatabase(file, options);
  onTestFinished(() => db.$disconnect());
  const contest = await store.createContest(db, { name: "test", source: "live", createdAt: 1, player: "a" });
  return { db, file, contest, key: { contestId: contest.id, gameId: 1 } };
}

const outcome = (players, receipts = []) => ({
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
const stamp = (time, score = 9) => ({ time, stampedAt: 1000 + time, margin: 18_000 - time, score, isBest: false });

test("the migrations make the schema", async () => {
  expect(await diffSchema(scratch("drift.db"))).toBe("");
});

test.each([
  ["no database", (file) => writeFileSync(file, "game_id\trank\n".repeat(200)), "file is not a database"],
  ["another program's", (file) => new Sqlite(file).exec("CREATE TABLE t (x)").close(), "another program's database"],
  [
    "a newer release's",
    (file) => {
      store.openDatabase(file);
      new Sqlite(file)
        .exec("INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES ('x', 'x', '9999_later')")
        .close();
    },
    "from a newer release",
  ],
])("a file that is %s is refused untouched", (_, make, message) => {
  const file = scratch("other.db");
  make(file);
  const before = readFileSync(file);
  expect(() => store.openDatabase(file)).toThrow(message);
  expect(() => store.backUp(file, scratch("copy.db"))).toThrow(message);
  expect(readFileSync(file).equals(before)).toBe(true);
});

test("totals are right after every game, in whatever order and however often games are stored", async () => {
  const { db } = await open();
  const game = fc.tuple(
    fc.integer({ min: 600, max: 720 }),
    fc.shuffledSubarray(["a", "007", "7", "'; --"], { minLength: 1 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(game, { selector: ([id]) => id, minLength: 1, maxLength: 6 }), async (games) => {
      const { id: contestId } = await store.createContest(db, { name: "x", source: "live", createdAt: 1 });
      for (const [gameId, players] of [...games, games[0]])
        await store.saveGameResult(db, { contestId, gameId }, outcome(players));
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
    { numRuns: 25 },
  );
});

test("the server's receipts settle what became of each submission", async () => {
  const { db, key } = await open();
  await store.saveGame(db, key, {});
  const ours = [
    sent("early", 500, { isRevealed: false, score: 5 }),
    sent("lost", 8400, { answer: "failed" }),
    sent("arrived", 9500, { answer: "failed" }),
    sent("disputed", 11_000),
    sent("cut off", 17_000, { answer: "pending" }),
  ];
  for (const each of ours) await store.saveSubmission(db, key, each);
  await store.saveGameResult(db, key, outcome(["a"], [stamp(504, 6), stamp(9520), stamp(11_003, 8), stamp(16_000)]));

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

test("an import that fails leaves nothing, and one that is repeated adds nothing", async () => {
  const { db, contest, key } = await open();
  await store.saveGameResult(db, key, outcome(["a", "b"]));
  await store.saveSubmission(db, key, sent("s", 1));
  const archive = await store.contestSource(db, contest).archive();
  expect(await store.importContest(db, archive)).toMatchObject({ isNew: false, contest: { id: contest.id } });

  const broken = {
    ...archive,
    games: [{ ...archive.games[0], results: [...archive.games[0].results, archive.games[0].results[0]] }],
  };
  await expect(store.importContest(db, broken)).rejects.toThrow();
  expect(await store.listContests(db)).toHaveLength(1);

  await store.deleteContest(db, contest.id);
  expect([await db.result.count(), await db.submission.count(), await db.game.count()]).toEqual([0, 0, 0]);
  const restored = await store.importContest(db, archive);
  expect(await store.contestSource(db, restored.contest).archive()).toEqual(archive);
});

test("a locked database and a full one are passing failures, and a broken record is not", async () => {
  const { db, file, key } = await open(undefined, { busyTimeoutMs: 1 });
  const failureOf = (write) =>
    write.then(
      () => undefined,
      (error) => store.isTransientError(error),
    );
  const other = new Sqlite(file).exec("BEGIN IMMEDIATE");
  expect(await failureOf(store.saveGame(db, key, {}))).toBe(true);
  expect(await failureOf(store.saveGameResult(db, key, outcome(["a"])))).toBe(true);
  other.close();
  expect(await failureOf(store.saveGameResult(db, key, outcome(["a"])))).toBeUndefined();

  await db.$queryRaw`PRAGMA max_page_count = 1`;
  expect(await failureOf(store.saveGame(db, key, { draft: Array(9000).fill("0.5") }))).toBe(true);
  expect(await failureOf(store.saveGame(db, { contestId: 99, gameId: 1 }, {}))).toBe(false);
});

test("a backup is whole while another connection is in the middle of a write", async () => {
  const { db, file, key } = await open();
  await store.saveGameResult(db, key, outcome(["a", "b"]));
  const writer = new Sqlite(file).exec("BEGIN IMMEDIATE; DELETE FROM Result");
  const copy = scratch("copy.db");
  store.backUp(file, copy);
  writer.close();
  expect((await store.getStandings((await open(copy)).db, key.contestId)).standings).toHaveLength(2);
  expect(() => store.backUp(file, copy)).toThrow("already exists");
});
