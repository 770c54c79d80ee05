import { spawnSync } from "node:child_process";
import { existsSync, linkSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { closeDatabase, createContest, lockForBot, makeAutomaticBackup, openDatabase } from "@slalom/db";
import { hashNamedFiles } from "@slalom/solver";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test } from "vitest";
import { slalom } from "./support/in-process";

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
