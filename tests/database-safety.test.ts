import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { closeDatabase, createContest, lockForBot, makeAutomaticBackup, openDatabase, saveNote } from "@slalom/db";
import { hashNamedFiles } from "@slalom/solver";
import { openRecords } from "@slalom/testing/records";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test } from "vitest";
import { output, slalom } from "./support/in-process";
import { EVERY_RESULT, storeContest } from "./support/stored-contests";

const CONTEST = { name: "ours", source: "live", createdAt: 1 };

test("hashing a command that names the live database, under any name, keeps its locks and ignores its content", async () => {
  const { db, file } = openRecords();
  await createContest(db, CONTEST);
  onTestFinished(lockForBot(file));
  const [symbolic, hard] = ["symbolic", "hard"].map(scratch);
  symlinkSync(file, symbolic);
  linkSync(file, hard);
  const hashes = await hashNamedFiles(
    `no-such-program ${file} ${file}-wal ${file}-shm ${file}-bot ${symbolic} ${hard}`,
  );
  expect(Object.keys(hashes)).toEqual([`${file}-bot`]);

  const takeOver = `new (require("libsql"))(process.argv[1]).exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")`;
  for (const path of [file, `${file}-bot`])
    expect(String(spawnSync(process.execPath, ["-e", takeOver, path]).stderr)).toContain("database is locked");
});

test("a command on a damaged database names the command that recovers, which asks first", async () => {
  const file = scratch("slalom.db");
  const db = openDatabase(file);
  await createContest(db, CONTEST);
  await closeDatabase(db);
  const backup = await makeAutomaticBackup(file, Date.now());
  writeFileSync(file, readFileSync(file).fill(0, 4096));

  const { stderr } = await slalom(["contests", "--db", file]);
  const restore = /`slalom (restore .*?)`/.exec(stderr)[1].split(" ");
  expect(await slalom(restore, { input: "n\n" })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("nothing was restored"),
  });
  const { stdout } = await slalom([...restore, "--yes"]);
  expect(stdout).toContain(`Restored ${file} from ${backup}`);
  expect(existsSync(/is kept as (.*)/.exec(stdout)[1])).toBe(true);
  expect(await openRecords(file).contests()).toMatchObject([{ name: "ours" }]);
});

test("a command that reads a missing database says so, and creates nothing", async () => {
  const cwd = scratch();
  expect(await slalom(["standings", "--json", "--db", "typo/slalom.db"], { cwd })).toEqual({
    code: 0,
    stdout: '{"game_id":0,"ranking":[]}\n',
    stderr: "warning: there is no database at typo/slalom.db\n",
  });
  expect(await slalom(["status", "--json", "--db", "typo.db"], { cwd })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('"state":"not-started"'),
  });
  expect(await slalom(["export", "--db", "typo.db"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/^error: .*no contest yet.*there is no database at typo.db\)\n$/),
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test("restore lists what the backup lacks, never reuses an id, and names the command that takes the rest back", async () => {
  const file = scratch("slalom.db");
  const db = ["--db", file];
  const addRun = (records, createdAt) =>
    records.$executeRaw`INSERT INTO Run (kind, sides, settings, setups, version, machine, createdAt, updatedAt, note)
      VALUES ('bench', '["a"]', '{}', '[]', 'v', 'm', ${createdAt}, 1, 'On the run')`;
  await storeContest(file, EVERY_RESULT.slice(0, 2), { createdAt: 1 });
  await makeAutomaticBackup(file);
  await storeContest(file, EVERY_RESULT, { name: "Later", createdAt: 2 });
  const records = openDatabase(file);
  await saveNote(records, { contestId: 1, gameId: 2 }, "Turned too late");
  await addRun(records, 3);
  await closeDatabase(records);
  const readArchives = async () => [
    await output(["export", "archive", "--contest", 1, ...db]),
    await output(["export", "archive", "--contest", "Later", ...db]),
  ];
  const before = await readArchives();

  const { stderr } = await slalom(["restore", ...db], { input: "n\n" });
  expect(stderr).toMatch(
    /contest 2, "Later", with 7 games\n.*run 1,.*\n.*game 2 of contest 1, "Turned.*\n.*run 1.*\nReplace/,
  );
  const merge = /`slalom (restore .*?)`/.exec(await output(["restore", "--yes", ...db]))[1].split(" ");
  expect(await output(["import", saved("game_id,rank,user_id,score\n1,1,a,9"), ...db])).toContain("as contest 3");

  expect(await output(merge)).toMatch(/^Added contest 2.*\nAdded run 1/);
  expect(await readArchives()).toEqual(before);
  expect(await output(merge)).toContain("already has all");
  expect(await openRecords(file).db.run.findMany()).toMatchObject([{ id: 1, note: "On the run" }]);
});

test("a merge adds a longer copy of a contest beside the shorter one, and leaves out what is damaged", async () => {
  const [file, other] = [scratch("slalom.db"), scratch("other.db")];
  await storeContest(file, EVERY_RESULT.slice(0, 2));
  await storeContest(other, EVERY_RESULT);
  await storeContest(other, EVERY_RESULT, { name: "Damaged", createdAt: 2 });
  await openRecords(other).db.submission.updateMany({ where: { contestId: 2 }, data: { plan: "[" } });
  expect(await slalom(["restore", other, "--merge", "--db", file])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"Damaged", with 7 games is damaged'),
  });
  expect(await openRecords(file).contests()).toMatchObject([{ numGames: 7 }, { numGames: 2 }]);
});

test("a deleted contest comes back from the backup that its deletion made", async () => {
  const file = scratch("slalom.db");
  await storeContest(file, EVERY_RESULT);
  const before = await output(["export", "archive", "--db", file]);
  await output(["contests", "delete", 1, "--yes", "--db", file]);
  await output(["restore", "--merge", "--db", file]);
  expect(await output(["export", "archive", "--db", file])).toBe(before);
});
