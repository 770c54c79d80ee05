// What a released version stored opens, whole, in this one. Each folder of fixtures was made by that version.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { dirname, resolve } from "node:path";
import { listBackups } from "@slalom/db";
import { slalom as runProcess } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { scratch } from "@slalom/testing/scratch";
import Sqlite from "libsql";
import { describe, expect, test } from "vitest";
import { json, output, slalom } from "./support/in-process";

const COMPARISON = { kind: "compare", played: 2 };
const RELEASES = [
  { version: "0.1.0", folder: "fixtures/first-release", runs: [COMPARISON] },
  { version: "0.2.0", folder: "fixtures/second-release", runs: [COMPARISON] },
  {
    version: "0.3.0",
    folder: "fixtures/third-release",
    runs: [{ kind: "tune" }, COMPARISON, { kind: "bench", played: 2, note: "The baseline." }, { kind: "bench" }],
  },
];

function copyDatabase(folder, file = scratch("slalom.db")) {
  fs.copyFileSync(`${folder}/slalom.db`, file);
  return file;
}

describe.each(RELEASES)("of $version", ({ folder, runs }) => {
  const { version, ...archive } = JSON.parse(fs.readFileSync(`${folder}/archive.json`));
  const expectWhole = async (file) => {
    expect(await json(["export", "archive", "--db", file])).toMatchObject(archive);
    expect(await json(["runs", "--json", "--db", file])).toMatchObject(runs);
  };

  test.each([0o644, 0o444])("a database with mode %i is read whole, and left as it is", async (mode) => {
    const file = copyDatabase(folder);
    fs.chmodSync(file, mode);
    await expectWhole(file);
    await slalom(["status", "--db", file]);
    expect(fs.readFileSync(file).equals(fs.readFileSync(`${folder}/slalom.db`))).toBe(true);
    expect([fs.readdirSync(dirname(file)), listBackups(file)]).toEqual([["slalom.db"], []]);
  });

  test("a database is backed up and upgraded by the first command that writes", async () => {
    const file = copyDatabase(folder);
    const { stdout, stderr } = await slalom(["import", resolve(folder, "archive.json"), "--db", file]);
    expect(stdout).toContain("Already stored as contest 1");
    const [backup, ...others] = listBackups(file);
    expect([stderr, others]).toEqual([expect.stringContaining(backup.file), []]);
    const countMigrations = (path) => new Sqlite(path).prepare("SELECT * FROM _prisma_migrations").all().length;
    expect(countMigrations(backup.file)).toBeLessThan(countMigrations(file));
    await expectWhole(file);
    await output(["restore", "--yes", "--db", file]);
    await expectWhole(file);
    for (const id of runs.keys()) await output(["runs", id + 1, "--db", file]);
  });

  test("an archive imports whole", async () => {
    const fresh = ["--db", scratch("fresh.db")];
    await output(["import", resolve(folder, "archive.json"), ...fresh]);
    // A line of .env that a program printed is hidden on the way in.
    const expected = JSON.parse(JSON.stringify(archive).replace(/TOKEN=[\w…-]+/g, "TOKEN=TOKEN"));
    expect(await json(["export", "archive", ...fresh])).toMatchObject(expected);
    const original = ["--db", copyDatabase(folder)];
    expect(await json(["standings", "--json", ...fresh])).toEqual(await json(["standings", "--json", ...original]));
  });
});

test("a run of 0.1.0 gets the setups that its labels and settings imply", async () => {
  const file = copyDatabase("fixtures/first-release");
  const sides = JSON.stringify(["beam:seconds=0.5,threads=2,width=8", "cmd:./a --x:seconds=9,threads=9", "run:1"]);
  new Sqlite(file).exec(`UPDATE Run SET sides = '${sides}', settings = '{"seconds":3,"threads":4}', version = 'v'`);
  expect(JSON.parse((await openRecords(file).db.run.findFirst()).setups)).toEqual([
    { seconds: 0.5, threads: 2, build: "v", files: {} },
    { seconds: 3, threads: 4, build: null, files: {} },
    { seconds: null, threads: null, build: null, files: {} },
  ]);
});

test("the secrets that 0.3.0 stored are hidden from readers, and erased from every file by the first writer", async () => {
  // The fixture's programs printed an .env with these values. In live play, the token was cut short.
  const env = { TOKEN: "made-up-0f3c9a71d5e24b86a7c1903e5d42", SLALOM_PASSWORD: "invented-horse-staple" };
  const hasSecret = (content) => /0f3c9a71|horse-staple/.test(content);
  const file = copyDatabase("fixtures/third-release");
  fs.mkdirSync(`${file}-backups`);
  copyDatabase("fixtures/third-release", `${file}-backups/2025-01-01T00-00-00Z.db`);
  // This leaves secrets in a free page and in the `-wal` file, which an open connection keeps from being removed.
  const other = new Sqlite(file);
  other.exec(`PRAGMA journal_mode = WAL; PRAGMA secure_delete = OFF; UPDATE Trial SET score = 1 WHERE runId = 1;
    INSERT INTO Incident (at, message) VALUES (1, hex(zeroblob(9000)) || '${env.TOKEN}' || hex(zeroblob(9000)));
    DELETE FROM Incident WHERE at = 1`);
  const listLeaks = () =>
    [file, `${file}-wal`, ...listBackups(file).map((backup) => backup.file)].filter((each) =>
      hasSecret(execFileSync("cat", [each], { maxBuffer: Infinity })),
    );
  const run = (...args) => runProcess([...args, "--db", file], { env: { ...env, GAME_SERVER: "http://127.0.0.1:9" } });

  const exported = await run("export", "archive");
  expect([exported.code, hasSecret(exported.stdout), listLeaks().length]).toEqual([0, false, 3]);
  expect((await run("contests", "rename", 1, "Cleaned")).code).toBe(0);
  expect([listBackups(file).length, listLeaks()]).toEqual([2, []]);
  other.close();
});

test("`web` refuses a database that it cannot write, which it could not keep live", async () => {
  const file = copyDatabase("fixtures/third-release");
  fs.chmodSync(file, 0o444);
  expect(await runProcess(["web", "--port", 0, "--db", file])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("is read-only"),
  });
});
