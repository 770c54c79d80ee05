// The commands that need no server and no contest, and how every command answers bad input.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { readGame, readPlan } from "@slalom/formats";
import { makeStepBody } from "@slalom/protocol";
import { evaluate, formatGame, parseGame } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import { python } from "@slalom/testing/optional-parts";
import { slalom as spawnSlalom, stopAll } from "@slalom/testing/processes";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, test } from "vitest";
import exchanges from "../fixtures/exchanges.json";
import { json, output, slalom } from "./support/in-process";

afterAll(stopAll);

const GAME = saved(formatGame(SUITES.standard[0].game));
test.each([
  [["slove"], "unknown command 'slove'"],
  [["solve"], "missing required argument 'game'"],
  [["solve", "absent.json"], "cannot read absent.json: there is no such file"],
  [["solve", GAME, "--seconds", "soon"], "It must be a number from 0.001"],
  [["solve", GAME, "--planner", "magic"], "Allowed choices are raceline"],
  [["solve", GAME, "--sconds", "1"], "unknown option '--sconds'"],
  [["eval", GAME, resolve("fixtures/files/plan-header.csv")], 'line 1: angle 1 is "angle"'],
  [["arena", "--users", saved("a\n")], "line 1: a line takes a user id"],
  [["web", "--host", "0.0.0.0"], "set a team password in SLALOM_PASSWORD"],
  [["standings", "--db", GAME], "file is not a database"],
  [["standings", "--db", scratch("empty.db")], "no contest yet"],
  [["generate", "absent"], "no game is named absent"],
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

test("solve warns of a plan that scores nothing", async () => {
  const planner = "text:yes 0 | head -300";
  const { stderr } = await spawnSlalom(["solve", GAME, "--planner", planner, "--start-up", 60, "--threads", 1]);
  expect(stderr).toMatch(/^warning: the plan scores nothing/m);
});

test("solve prints a plan that eval scores as solve said", async () => {
  const { stdout, stderr } = await spawnSlalom(["solve", "-", "--planner", "stop-and-go", "--threads", 1], {
    input: readFileSync(GAME),
  });
  const [, score] = /^score (\d+), last point in step \d+, seed \d+/.exec(stderr);
  expect(Number(score)).toBeGreaterThan(40);
  expect(JSON.parse(stdout)).toHaveLength(300);
  expect(await output(["eval", GAME, "-"], { input: stdout })).toMatch(new RegExp(`^score ${score}\nlap +points`));
});

test("eval lists the order of the visits, and names a near miss", async () => {
  const game = saved("0.01 2 1 300\n1 0\n3 0.018\n2 0\n");
  const report = await output(["eval", game, saved(Array(300).fill(0))]);
  expect(report).toMatch(/^ +1 +2 +unfinished +1 a$/m);
  expect(report).toContain("missed required target 2 by 0.018 in step 3\n");
});

test("generate writes the same games as JSON and as text, and replaces no file unasked", async () => {
  const cwd = scratch();
  const generate = (...flags) => slalom(["generate", "--games", 2, "--seed", 5, ...flags], { cwd });
  expect([(await generate()).code, (await generate("--format", "text")).code]).toEqual([0, 0]);
  const names = readdirSync(join(cwd, "games"));
  expect(names).toEqual(["inner-5-1.json", "inner-5-1.txt", "wide-5-2.json", "wide-5-2.txt"]);
  const games = names.map((name) => readGame({ name, bytes: readFileSync(join(cwd, "games", name)) }, "contest"));
  expect([games[1], games[3]]).toEqual([games[0], games[2]]);
  expect(await generate()).toMatchObject({ code: 2, stderr: expect.stringContaining("add --force") });
  expect((await generate("--force")).code).toBe(0);
});

test("generate keeps any name of a game inside its folder, and gives equal names a file each", async () => {
  const folder = scratch("games");
  const game = { name: "../up", ...formatGame(SUITES.standard[0].game) };
  await output(["generate", "--games", saved([game, game]), "--out", folder]);
  expect(readdirSync(folder)).toEqual(["___up.2.json", "___up.json"]);
});

test.skipIf(!python)("a game of a run is written with its seed, and the starter can play it", async () => {
  const [db, folder] = [scratch("runs.db"), scratch("games")];
  const planner = "cmd:echo seed $SLALOM_SEED >&2; python3 examples/starter.py 0.5";
  const common = ["--planner", planner, "--start-up", 60, "--threads", 1];
  await spawnSlalom(["bench", "--planner", "stop-and-go", "--threads", 1, "--games", 2, "--seed", 7, "--db", db]);
  const [, seed] = /(\d+)\n$/.exec(await output(["generate", "wide-7-2", "--run", 1, "--out", folder, "--db", db]));
  const file = join(folder, "wide-7-2.json");
  expect(await output(["generate", "wide-7-2", "--games", 2, "--seed", 7])).toContain(` ${seed}\n`);
  const { stderr } = await spawnSlalom(["solve", file, ...common], { cwd: resolve(".") });
  expect(stderr).toContain(`seed ${seed}\n`);
  const plan = execFileSync("python3", ["examples/starter.py", "0.5"], { input: readFileSync(file) });
  expect(await output(["eval", file, "-"], { input: plan })).toMatch(/^score [1-9]\d/);
});

test("eval --json prints what the official route answered", async () => {
  const { body, response } = exchanges[73];
  expect(
    await json(["eval", "-", "-", "--json"], { input: typeof body === "string" ? body : JSON.stringify(body) }),
  ).toEqual(response);
});

test.each([78, 83, 84, 85, 86, 87, 88])(
  "the saved request of exchange %i evaluates to the official answer",
  (index) => {
    const { body, response } = exchanges[index];
    const file = { name: "request", bytes: Buffer.from(typeof body === "string" ? body : JSON.stringify(body)) };
    const { steps } = evaluate(parseGame(readGame(file, "eval")), readPlan(file).map(Number));
    expect({ result: steps.map(makeStepBody) }).toEqual(response);
  },
);
