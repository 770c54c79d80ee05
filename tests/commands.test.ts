import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createContest, openDatabase, saveGame } from "@slalom/db";
import { formatGame } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import { contestData } from "@slalom/testing/optional-parts";
import { json, launch, output, Program, SLALOM, slalom, stopAll } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { simulate } from "../apps/cli/src/simulation";
import exchanges from "../fixtures/exchanges.json";
import { checkNodeVersion } from "../scripts/node-version.js";

afterAll(stopAll);

function saved(content, name = "file") {
  const file = scratch(name);
  writeFileSync(file, typeof content === "string" ? content : JSON.stringify(content));
  return file;
}

const GAME = saved(formatGame(SUITES.standard[0].game));
const TABLE = "game_id\trank\tuser_id\tscore\n1\t1\t=cmd\t9\n1\t2\t007\t8\n31\t1\t007\t7\n31\t2\t\u001b[2J\t1\n";

test("every command that the help lists is in the manual, with every flag", async () => {
  const manual = readFileSync("docs/commands.md", "utf8");
  const commands = [...(await output(["--help"])).matchAll(/^ {2}([a-z]+) /gm)]
    .map(([, name]) => name)
    .filter((name) => name !== "help");
  expect(commands).toHaveLength(19);
  for (const command of commands) {
    const flags = (await output([command, "--help"])).match(/(?<=^ {2}(-\w, )?)--[\w-]+/gm);
    for (const word of [`\`${command}`, ...flags]) expect(manual).toContain(word);
  }
});

test.each([
  [["slove"], "unknown command 'slove'"],
  [["solve"], "missing required argument 'game'"],
  [["solve", "absent.json"], "cannot read absent.json: there is no such file"],
  [["solve", "."], "it is a folder"],
  [["solve", saved("{")], "it is not valid JSON"],
  [["solve", saved(" ".repeat(2e6))], "over the limit of 1 MiB"],
  [["solve", GAME, "--seconds", "soon"], "It must be a number from 0.001"],
  [["solve", GAME, "--planner", "magic"], "Allowed choices are raceline"],
  [["solve", GAME, "--sconds", "1"], "unknown option '--sconds'"],
  [["arena", "--users", saved("a\n")], "line 1: a line takes a user id"],
  [["web", "--host", "0.0.0.0"], "set a team password in SLALOM_PASSWORD"],
  [["standings", "--db", GAME], "file is not a database"],
  [["standings", "--db", scratch("empty.db")], "no contest yet"],
  [["worker"], "REDIS_URL is not set"],
  [["reload"], "no bot is running"],
  [["compare", "raceline", "./mine"], 'write the side as "cmd:./mine"'],
])("%j gets one line that names the cause", async (args, cause) => {
  const { code, stdout, stderr } = await slalom(args);
  expect({ code, stdout, lines: stderr.trimEnd().split("\n") }).toEqual({
    code: 2,
    stdout: "",
    lines: [expect.stringContaining(cause)],
  });
});

test.each([
  ["18.20.4", true],
  ["20.18.0", true],
  ["20.19.0", false],
  ["21.7.0", true],
  ["22.12.0", false],
  ["23.11.0", true],
  ["24.0.0", false],
])("Node %s is too old: %s", (version, isTooOld) => {
  expect(checkNodeVersion(version) !== undefined).toBe(isTooOld);
});

test("solve prints a plan that eval scores as solve said", async () => {
  const { stdout, stderr } = await slalom(["solve", "-", "--planner", "stop-and-go"], { input: readFileSync(GAME) });
  const [, score, estimate] = /^score (\d+), .*spline estimate .* is ([\d.]+)\n$/.exec(stderr);
  expect(Number(score)).toBeGreaterThan(40);
  expect(Number(estimate) / SUITES.standard[0].par).toBeCloseTo(1.05, 1);
  expect(JSON.parse(stdout)).toHaveLength(300);
  expect(await output(["eval", GAME, "-"], { input: stdout })).toMatch(new RegExp(`^score ${score}\nlap +points`));
});

test.each([73, 78, 83, 84, 85, 86, 87, 88])(
  "eval --json prints what the official route answered in exchange %i",
  async (index) => {
    const request = saved(exchanges[index].body);
    expect(await json(["eval", request, request, "--json"])).toEqual(exchanges[index].response);
  },
);

test.skipIf(!contestData)("the real contest imports to its published standings, once", async () => {
  const db = ["--db", scratch("slalom.db")];
  expect(await output(["import", join(contestData, "ranking.tsv"), ...db])).toContain(
    "716 games, 79 players, 43457 results",
  );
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
  const file = scratch("slalom.db");
  const rows = Array.from(
    { length: 720 * 200 },
    (_, i) => `${1 + (i % 720)}\t${1 + Math.floor(i / 720)}\tp${Math.floor(i / 720)}\t1`,
  );
  const importing = launch(["import", saved(`game_id\trank\tuser_id\tscore\n${rows.join("\n")}`), "--db", file]);
  await expect.poll(() => existsSync(`${file}-wal`) && statSync(`${file}-wal`).size > 1e6, { interval: 2 }).toBe(true);
  expect((await importing.stop("SIGKILL")).stdout).toBe("");
  expect(await json(["contests", "--json", "--db", file])).toEqual([]);
});

describe("a simulated contest", () => {
  const db = ["--db", scratch("slalom.db")];
  beforeAll(() => output(["simulate", "--games", 3, "--seconds", 0.1, "--seed", 1, ...db]));

  test("comes back whole from its archive, in another database", async () => {
    const [archive, other] = [scratch("archive.json"), ["--db", scratch("other.db")]];
    await output(["export", "archive", "--out", archive, ...db]);
    await output(["import", archive, ...other]);
    expect(await output(["export", "archive", ...other])).toBe(readFileSync(archive, "utf8"));
    expect(
      JSON.parse(readFileSync(archive)).games.map(({ rivalPlans, results }) => [rivalPlans.length, results.length]),
    ).toEqual(Array(3).fill([3, 13]));
    expect((await slalom(["export", "--out", archive, ...db])).stderr).toContain("already exists");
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
    expect(await json(["bench", "--planner", "sample", "--contest", 1, "--json", "--db", copy])).toMatchObject({
      games: 3,
      families: { "10 optional": { games: 2 } },
    });
  });
});

test("on a virtual clock with every kind of fault, it misses only the games of an outage, and has the arena's standings", async () => {
  const file = scratch("slalom.db");
  const db = openDatabase(file);
  const faults = {
    rate: 0.2,
    kinds: ["500", "502", "html", "drop", "hang", "cut", "shape", "limit", "429"],
    latency: [1, 300],
    // From 8 s into game 21, when only the fallback is in, until 10 s into game 36.
    outages: [[410, 712]],
    seed: 1,
  };
  const options = {
    db,
    faults,
    name: "soak",
    games: 60,
    firstGame: 1,
    rivals: 3,
    seconds: 0.02,
    threads: 1,
    seed: 1,
    planner: ["stop-and-go"],
    policy: "random",
  };
  const { arenaStandings } = await simulate({
    ...options,
    signal: new AbortController().signal,
    onProgress: () => {},
  }).finally(() => db.$disconnect());
  const results = await json(["export", "results", "--format", "json", "--db", file]);
  const played = results.filter(({ user_id }) => user_id === "slalom").map(({ game_id }) => game_id);
  expect(played).toEqual(Array.from({ length: 60 }, (_, i) => i + 1).filter((id) => id <= 21 || id >= 36));
  expect((await json(["standings", "--json", "--db", file])).ranking.map(({ point }) => BigInt(point))).toEqual(
    arenaStandings.map(({ total }) => total),
  );
});

test("export passes over a running game that has yet to show its optional targets", async () => {
  const file = scratch("slalom.db");
  const [db, targets] = [openDatabase(file), formatGame(SUITES.standard[0].game)];
  const { id: contestId } = await createContest(db, { name: "live", source: "live", createdAt: 0 });
  await saveGame(db, { contestId, gameId: 1 }, { targets, isRevealed: true });
  await saveGame(db, { contestId, gameId: 2 }, { targets: { ...targets, optional: [] } });
  expect(await json(["export", "game", "--db", file])).toMatchObject({ game_id: 1, ...targets });
});
