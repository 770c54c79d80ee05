import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { lockDatabase } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import * as store from ".";
import { withConnection } from "./sqlite/connection";

const HOUR = 3_600_000;
const PAGE = 4096;
const template = scratch("template.db");

beforeAll(async () => {
  const db = store.openDatabase(template);
  await store.createContest(db, { name: "first", source: "live", createdAt: 1 });
  await store.closeDatabase(db);
});

function makeDatabase(name = "slalom.db") {
  const file = scratch(name);
  fs.copyFileSync(template, file);
  return file;
}

const execute = (file, sql) => withConnection(file, (sqlite) => sqlite.exec(sql));
const addContest = (name) => `INSERT INTO Contest (name, source, createdAt) VALUES (${name}, 'live', 2)`;
const listFolder = (file) => fs.readdirSync(dirname(file)).sort();

async function listNames(file) {
  const db = store.openDatabase(file);
  return (await store.listContests(db).finally(() => db.$disconnect())).map(({ name }) => name);
}

/** Zeroes the first page of a table. */
function zeroPage(file, name) {
  const sql = "SELECT coalesce((SELECT rootpage FROM sqlite_master WHERE name = ?), 1)";
  const page = withConnection(makeDatabase(), (sqlite) => sqlite.queryValue(sql, [name]));
  fs.writeFileSync(file, fs.readFileSync(file).fill(0, (page - 1) * PAGE, page * PAGE));
}

/** Commits in another process, which is then killed, so that the write is only in the `-wal` file. */
function writeAndCrash(file, sql) {
  const script = `new (require("libsql"))(process.argv[1]).exec(process.argv[2]); process.kill(process.pid, "SIGKILL")`;
  spawnSync(process.execPath, ["-e", script, file, sql]);
  expect(fs.statSync(`${file}-wal`).size).toBeGreaterThan(0);
}

test("a backup is whole while another connection is in the middle of a write, and is as private as its source", async () => {
  const file = makeDatabase();
  fs.chmodSync(file, 0o640);
  const copy = scratch("it's a copy.db");
  const unlock = lockDatabase(file, "DELETE FROM Contest");
  await store.backUp(file, copy);
  unlock();
  expect(fs.statSync(copy).mode & 0o777).toBe(0o640);
  expect(await listNames(copy)).toEqual(["first"]);
  await expect(store.backUp(file, copy)).rejects.toThrow("already exists");
});

test("no output may replace a file of an open database, under any name", () => {
  const file = makeDatabase();
  const link = scratch("link");
  fs.symlinkSync(dirname(file), link);
  onTestFinished(lockDatabase(file, "DELETE FROM Contest"));
  for (const suffix of ["", "-wal", "-shm", "-journal", "-bot"])
    expect(() => store.refuseDatabaseFile(join(link, `slalom.db${suffix}`))).toThrow("is part of a database");
  store.refuseDatabaseFile(`${file}.csv`, file);
});

test("automatic backups lie outside the database's folder, and are thinned by age", async () => {
  const file = makeDatabase();
  for (let hour = 1; hour <= 24; hour++) await store.makeAutomaticBackup(file, hour * HOUR);
  const listHours = () => store.listBackups(file).map(({ madeAt }) => madeAt / HOUR);
  const kept = listHours();
  expect(kept.length).toBeLessThanOrEqual(7);
  expect([...kept.slice(0, 2), kept.at(-1)]).toEqual([24, 23, 1]);
  expect(kept.filter((hour) => hour > 4 && hour < 20)).not.toEqual([]);

  // The clock has been set back.
  await store.makeAutomaticBackup(file, 0);
  fs.rmSync(dirname(file), { recursive: true });
  expect(listHours()).toEqual([...kept, 0]);
  expect(await store.restoreIfMissing(file)).toContain("has been restored");
  expect(await listNames(file)).toEqual(["first"]);
  expect(await store.restoreIfMissing(file)).toBeUndefined();
});

test("restarts do not push out the last copy of a deleted contest, and that copy is the one to restore", async () => {
  const file = makeDatabase();
  await store.makeAutomaticBackup(file, 1000);
  execute(file, addContest("'deleted'"));
  const last = await store.makeAutomaticBackup(file, 2000);
  execute(file, "DELETE FROM Contest WHERE id = 2");
  for (const at of [3000, 4000, 5000, HOUR, 2 * HOUR]) await store.makeAutomaticBackup(file, at);
  expect((await store.chooseBackup(file)).file).toBe(last);
});

test("a new file in place of a removed database gets no backup while it is empty, and is never preferred", async () => {
  const file = makeDatabase();
  fs.mkdirSync(`${file}-backups`);
  const ofRelease3 = `${file}-backups/1970-01-01T00-10-00Z.db`;
  fs.renameSync(file, ofRelease3);
  await store.closeDatabase(store.openDatabase(file));
  await expect(store.makeAutomaticBackup(file, HOUR)).rejects.toThrow("holds no contest");
  execute(file, addContest("'new'"));
  await store.makeAutomaticBackup(file, 2 * HOUR);
  expect((await store.chooseBackup(file)).file).toBe(ofRelease3);
});

test.each(["its file", "its folder"])("an open database is put back whole when %s is removed", async (what) => {
  const file = makeDatabase();
  const db = store.openDatabase(file);
  await store.createContest(db, { name: "second", source: "live", createdAt: 2 });
  fs.rmSync(what === "its file" ? file : dirname(file), { recursive: true });
  await store.createContest(db, { name: "third", source: "live", createdAt: 3 });
  await store.putBackDatabase(db, file);
  await store.closeDatabase(db);
  expect(await listNames(file)).toEqual(["third", "second", "first"]);
});

test("the check notices each page of a played contest when it is zeroed", async () => {
  const played = scratch("played.db");
  await store.backUp("fixtures/second-release/slalom.db", played);
  const db = store.openDatabase(played);
  await store.saveNote(db, { contestId: 1, gameId: 1 }, "A long note. ".repeat(700));
  await store.closeDatabase(db);
  const compact = scratch("compact.db");
  await store.backUp(played, compact);
  const bytes = fs.readFileSync(compact);
  const unnoticed = [];
  for (let page = 0; page < bytes.length / PAGE; page++) {
    const file = `${compact}-${page}`;
    fs.writeFileSync(file, Buffer.from(bytes).fill(0, page * PAGE, (page + 1) * PAGE));
    if (!(await store.checkDatabase(file).catch(store.isDamageError))) unnoticed.push(page);
  }
  expect(bytes.length / PAGE).toBeGreaterThan(40);
  expect(unnoticed).toEqual([]);
});

test.each(["sqlite_master", "Contest", "Result"])(
  "with a page of %s zeroed, a database gets no backup, and is restored from the last one",
  async (table) => {
    const file = makeDatabase();
    expect(store.describeRecovery(file)).toContain("--empty");
    const good = await store.makeAutomaticBackup(file, HOUR);
    zeroPage(file, table);
    const damaged = fs.readFileSync(file);

    expect(await store.makeAutomaticBackup(file, 2 * HOUR).catch(store.isDamageError)).toBe(true);
    expect(await store.checkDatabase(file).catch(store.isDamageError)).toBe(true);
    expect(fs.readdirSync(dirname(good))).toHaveLength(1);
    if (table !== "Result") expect(await listNames(file).catch(store.isDamageError)).toBe(true);
    expect(store.describeRecovery(file)).toContain(`\`slalom restore --db ${file}\``);

    const kept = await store.restoreDatabase(file, good);
    expect(fs.readFileSync(kept).equals(damaged)).toBe(true);
    expect(await listNames(file)).toEqual(["first"]);
  },
);

test("a row that breaks the schema fails the check, though every page can be read", async () => {
  const file = makeDatabase();
  execute(
    file,
    `PRAGMA writable_schema = ON;
    UPDATE sqlite_master SET sql = replace(sql, '"server" TEXT', '"server" TEXT NOT NULL') WHERE name = 'Contest'`,
  );
  await expect(store.checkDatabase(file)).rejects.toMatchObject({ name: "DamageError" });
});

test("a damaged backup is skipped", async () => {
  const file = makeDatabase();
  const older = await store.makeAutomaticBackup(file, HOUR);
  const newer = await store.makeAutomaticBackup(file, 2 * HOUR);
  fs.writeFileSync(newer, fs.readFileSync(newer).fill(0, 3 * PAGE, 4 * PAGE));
  fs.truncateSync(await store.makeAutomaticBackup(file, 3 * HOUR));
  expect((await store.chooseBackup(file)).file).toBe(older);
});

test.each([
  ["is there", () => {}, ["second", "first"]],
  ["is gone", (file) => fs.rmSync(file), undefined],
])(
  "after a crash, when the database file %s, its -wal file never reaches the restored one",
  async (_, harm, keptNames) => {
    const file = makeDatabase();
    const backup = scratch("backup.db");
    await store.backUp(file, backup);
    writeAndCrash(file, addContest("'second'"));
    harm(file);
    const kept = await store.restoreDatabase(file, backup);
    expect(await listNames(file)).toEqual(["first"]);
    expect(kept && (await listNames(kept))).toEqual(keptNames);
  },
);

test("a backup that is copied over a crashed database is not mixed with that one's -wal file", async () => {
  const [file, backup] = [makeDatabase(), scratch("backup.db")];
  await store.backUp(template, backup);
  writeAndCrash(file, addContest("'second'"));
  fs.copyFileSync(backup, file);
  expect(await listNames(file)).toEqual(["first"]);
});

test("a plain copy of an open database's file soon has its latest write", async () => {
  const [file, copy] = [makeDatabase(), scratch("copy.db")];
  const db = store.openDatabase(file);
  await store.createContest(db, { name: "second", source: "live", createdAt: 2 });
  await expect.poll(() => String(spawnSync("cat", [file]).stdout), { interval: 500 }).toContain("second");
  spawnSync("cp", [file, copy]);
  expect(await listNames(copy)).toEqual(["second", "first"]);
  await db.$disconnect();
});

test("a backup's own -wal file is restored with it, through a link, and a second restore keeps the first's file", async () => {
  const [file, backup] = ["slalom.db", "backup.db"].map(makeDatabase);
  const link = scratch("link.db");
  fs.symlinkSync(file, link);
  writeAndCrash(backup, addContest("'second'"));
  const first = await store.restoreDatabase(link, backup);
  const second = await store.restoreDatabase(link, null);
  expect(await Promise.all([first, second, file].map(listNames))).toEqual([["first"], ["second", "first"], []]);
});

test.each([
  ["is missing", (backup) => fs.rmSync(backup), "there is no backup file"],
  ["is empty", (backup) => fs.truncateSync(backup), "is empty"],
  ["is cut short", (backup) => fs.truncateSync(backup, 5 * PAGE), "it is damaged"],
  ["has a zeroed page", (backup) => zeroPage(backup, "Result"), "it is damaged"],
  ["is a table", (backup) => fs.writeFileSync(backup, "game_id,rank\n".repeat(99)), "is no database"],
  ["is another program's", (backup) => execute(backup, "DROP TABLE _prisma_migrations"), "another program's"],
  [
    "is from a newer release",
    (backup) => execute(backup, "INSERT INTO _prisma_migrations (id, checksum, migration_name) VALUES (1, 1, '9999')"),
    "from a newer release",
  ],
  [
    "is a link to the database",
    (backup, file) => {
      fs.rmSync(backup);
      fs.linkSync(file, backup);
    },
    "is the database itself",
  ],
  ["meets a running bot", (_, file) => onTestFinished(store.lockForBot(file)), "a bot is running"],
  ["meets an open dashboard", (_, file) => onTestFinished(lockDatabase(file)), "another program has"],
])("a backup that %s is not restored", async (_, prepare, message) => {
  const [file, backup] = ["slalom.db", "backup.db"].map(makeDatabase);
  prepare(backup, file);
  const { ino } = fs.statSync(file);
  await expect(store.restoreDatabase(file, backup)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringContaining(message),
  });
  expect(fs.statSync(file).ino).toBe(ino);
  expect(listFolder(file).filter((name) => name.startsWith("slalom.db."))).toEqual([]);
});

test("a bot that starts while the question stands stops the restore", async () => {
  const file = makeDatabase();
  const startBot = async () => onTestFinished(store.lockForBot(file));
  await expect(store.restoreDatabase(file, template, startBot)).rejects.toThrow("a bot is running");
});

test("a damaged lock file keeps no bot out", () => {
  const file = makeDatabase();
  fs.writeFileSync(`${file}-bot`, "x".repeat(PAGE));
  onTestFinished(store.lockForBot(file));
  expect(store.isBotRunning(file)).toBe(true);
});
