// The commands that import, export and manage stored contests.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createContest, saveGame } from "@slalom/db";
import { formatGame } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import { contestData } from "@slalom/testing/optional-parts";
import { launch, output as outputOfProcess, Program, SLALOM, stopAll } from "@slalom/testing/processes";
import { openRecords } from "@slalom/testing/records";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { json, output, slalom } from "./support/in-process";
import { EVERY_RESULT, storeContest } from "./support/stored-contests";

afterAll(stopAll);

const TABLE = "game_id\trank\tuser_id\tscore\n1\t1\t=cmd\t9\n1\t2\t007\t8\n31\t1\t007\t7\n31\t2\t\u001b[2J\t1\n";

test.skipIf(!contestData)("the real contest imports to its published standings, once", async () => {
  const db = ["--db", scratch("slalom.db")];
  expect(await slalom(["import", join(contestData, "ranking.tsv"), ...db])).toMatchObject({
    stdout: expect.stringContaining("716 games, 79 players, 43,457 results"),
    stderr: "",
  });
  const published = readFileSync(join(contestData, "result.tsv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => line.split("\t"));
  expect(await json(["standings", "--json", ...db])).toEqual({
    game_id: 719,
    ranking: published.map(([rank, user_id, point]) => ({ rank: Number(rank), user_id, point })),
  });
  expect(await output(["import", "-", ...db], { input: await output(["export", ...db]) })).toContain(
    "Already stored as contest 1",
  );
});

test("contests are imported, chosen, renamed and deleted", async () => {
  const db = ["--db", scratch("slalom.db")];
  expect(await json(["standings", "--json", ...db])).toEqual({ game_id: 0, ranking: [] });
  await output(["import", saved(TABLE), "--name", "First", "--player", "007", ...db]);
  await output(["import", saved(`${TABLE}32\t1\tz\t1`), ...db]);
  expect(await output(["standings", "--contest", "First", ...db])).toMatch(
    /1 +007 +2952790016 +← us\n +2 +\\u001b\[2J/,
  );
  expect((await slalom(["import", saved(TABLE), "--player", "7", ...db])).stderr).toContain(
    'no result of a player named "7"',
  );

  await output(["contests", "rename", "First", "Renamed", ...db]);
  await output(["contests", "player", "2", "z", ...db]);
  expect(await json(["contests", "--json", ...db])).toMatchObject([
    { id: 2, games: 3, player: "z" },
    { id: 1, name: "Renamed" },
  ]);
  for (const input of ["", "n\n"]) expect((await slalom(["contests", "delete", "1", ...db], { input })).code).toBe(2);
  await output(["contests", "delete", "Renamed", ...db], { input: "y\n" });
  expect(await json(["contests", "--json", ...db])).toMatchObject([{ id: 2 }]);
});

test("a table keeps the fingerprint under which 0.3.0 stored it", async () => {
  const { file, contests } = openRecords();
  await output(["import", saved(TABLE), "--db", file]);
  expect((await contests())[0].fingerprint).toBe("89d639bb6aade52522569dc2f17b1ba56b8f19734d8e1318396da5d23219f070");
});

test("a table with games up to 300,000 imports, and comes out with exact totals", async () => {
  const db = ["--db", scratch("slalom.db")];
  await output(["import", saved(`${TABLE}843\t1\t007\t1\n300000\t1\t007\t1`), ...db]);
  const total = `${2952790016n + 2n ** 58n + 2n ** 10_029n}`;
  expect((await json(["standings", "--json", ...db])).ranking[0]).toEqual({ rank: 1, user_id: "007", point: total });
  for (const command of [["standings"], ["export", "standings"], ["export", "points"]])
    expect(await output([...command, ...db])).toContain(total);
  expect(await output(["import", "-", ...db], { input: await output(["export", "archive", ...db]) })).toContain(
    "Already stored",
  );
});

test("an import that is killed as it writes leaves nothing behind", async () => {
  // With long names, SQLite's cache overflows into the file early in the transaction, and not only at its commit.
  const rows = Array.from({ length: 720 * 100 }, (_, i) => {
    const rank = 1 + Math.floor(i / 720);
    return `${1 + (i % 720)}\t${rank}\t${String(rank).padEnd(150, "p")}\t1`;
  });
  const table = saved(`game_id\trank\tuser_id\tscore\n${rows.join("\n")}`);
  const killImport = async () => {
    const file = scratch("slalom.db");
    const importing = launch(["import", table, "--db", file]);
    const hasWritten = (name) => statSync(name, { throwIfNoEntry: false })?.size > 1e6;
    await expect.poll(() => [file, `${file}-wal`].some(hasWritten), { interval: 10 }).toBe(true);
    await importing.stop("SIGKILL");
    const { db } = openRecords(file);
    return [await db.contest.count(), await db.game.count(), await db.result.count()];
  };
  // On a busy machine the kill may come after the commit. The contest must then be whole, and the test tries again.
  let counts = await killImport();
  for (let retry = 0; retry < 5 && counts[0] > 0; retry++) {
    expect(counts).toEqual([1, 720, rows.length]);
    counts = await killImport();
  }
  expect(counts).toEqual([0, 0, 0]);
});

describe("a simulated contest", () => {
  const db = ["--db", scratch("slalom.db")];
  beforeAll(() => outputOfProcess(["simulate", "--games", 3, "--seconds", 0.02, "--threads", 1, "--seed", 1, ...db]));

  test("comes back whole from its archive, in another database", async () => {
    const [archive, other] = [scratch("archive.json"), ["--db", scratch("other.db")]];
    await output(["export", "archive", "--out", archive, ...db]);
    await output(["import", archive, ...other]);
    expect(await output(["export", "archive", ...other])).toBe(readFileSync(archive, "utf8"));
    expect(
      JSON.parse(readFileSync(archive)).games.map(({ rivalPlans, results }) => [rivalPlans.length, results.length]),
    ).toEqual(Array(3).fill([3, 13]));
    expect((await slalom(["export", "--out", archive, ...db])).stderr).toContain("already exists");
    expect((await slalom(["export", "--out", db[1], "--force", ...db])).stderr).toContain("part of a database");
  });

  test("exports a game and plans that score what the ranking says", async () => {
    const game = saved(await output(["export", "game", "--game", 2, ...db]));
    const results = (await json(["export", "results", "--format", "json", ...db])).filter(
      ({ game_id }) => game_id === 2,
    );
    for (const player of ["slalom", results.find(({ user_id }) => user_id !== "slalom").user_id]) {
      const input = await output(["export", "plan", "--game", 2, "--player", player, ...db]);
      expect((await json(["eval", game, "-", "--json"], { input })).result.at(-1).score).toBe(
        results.find(({ user_id }) => user_id === player).score,
      );
    }
  });

  test.each([
    ["exec $0 > /dev/full", "no space left on device"],
    ["ulimit -f 70; exec $0 > cut.json", "file too large"],
    ["$0 | head -c 1", undefined],
  ])("written by %j says: %s", async (script, cause) => {
    const command = [process.execPath, SLALOM, "export", "archive", ...db].join(" ");
    const ending = await new Program("sh", ["-c", script.replace("$0", command)]).ended;
    expect(ending).toMatchObject(
      cause ? { code: 1, stderr: `error: cannot write to standard output: ${cause}\n` } : { code: 0, stderr: "" },
    );
  });

  test("is in its backup, and lends its games to an experiment", async () => {
    const copy = scratch("copy.db");
    await output(["backup", copy, ...db]);
    expect(await slalom(["backup", "-", ...db])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("name a file"),
    });
    const flags = ["--planner", "sample", "--threads", 1, "--contest", 1, "--json", "--db", copy];
    expect(JSON.parse(await outputOfProcess(["bench", ...flags]))).toMatchObject({
      games: 3,
      families: { "10 optional": { games: 2 } },
    });
  });
});

test("export skips a running game that has yet to show its optional targets", async () => {
  const file = scratch("slalom.db");
  const { db } = openRecords(file);
  const targets = formatGame(SUITES.standard[0].game);
  const { id: contestId } = await createContest(db, { name: "live", source: "live", createdAt: 0 });
  await saveGame(db, { contestId, gameId: 1 }, { targets, isRevealed: true });
  await saveGame(db, { contestId, gameId: 2 }, { targets: { ...targets, optional: [] } });
  expect(await json(["export", "game", "--db", file])).toMatchObject({ game_id: 1, ...targets });
});

test("importing a stored table with another player says that the player has changed", async () => {
  const command = ["import", saved(TABLE), "--db", scratch("slalom.db"), "--player"];
  await output([...command, "007"]);
  expect((await slalom([...command, "=cmd"])).stderr).toContain('is now "=cmd", and was "007" before');
});

test("an unfinished contest keeps its end through its archive, and cannot be given to a rival", async () => {
  const [file, other] = [scratch("slalom.db"), scratch("other.db")];
  await storeContest(file, EVERY_RESULT, { finalGameId: 50, isPractice: true, server: "http://a" });
  await storeContest(file, EVERY_RESULT.slice(1), { createdAt: 2, server: "http://b" });
  await storeContest(file, EVERY_RESULT.slice(2), { createdAt: 3, server: "http://b" });
  for (const id of [1, 2, 3]) {
    const archive = saved(await output(["export", "archive", "--contest", id, "--db", file]));
    for (const db of [file, other])
      expect((await slalom(["import", archive, "--player", "ada", "--db", db])).stderr).toContain('cannot be "ada"');
    await output(["import", archive, "--player", "us", "--db", other]);
  }
  const read = async (path) => (await openRecords(path).contests()).map(({ fingerprint, revision, ...rest }) => rest);
  expect(await read(other)).toEqual(await read(file));
  expect((await read(other)).map(({ endsAt }) => endsAt)).toEqual([720, 6, 50]);
});

test("--lost and --last choose the games of an export", async () => {
  const file = scratch("slalom.db");
  await storeContest(file, EVERY_RESULT);
  const listIds = async (...flags) => [
    ...new Set((await json(["export", "--format", "json", ...flags, "--db", file])).map((row) => row.game_id)),
  ];
  expect(await listIds("--lost")).toEqual([3, 5]);
  expect(await listIds("--last", 2)).toEqual([6, 7]);
  expect(await listIds("--lost", "--last", 1)).toEqual([5]);
  expect(await json(["export", "game", "--lost", "--db", file])).toMatchObject({ game_id: 5, plan_length: 300 });
  expect((await slalom(["export", "archive", "--lost", "--db", file])).code).toBe(2);
});
