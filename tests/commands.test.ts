// The commands that need no server and no contest, and how every command answers bad input.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { readGame, readPlan } from "@slalom/formats";
import { makeStepBody } from "@slalom/protocol";
import { evaluate, formatGame, parseGame } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import { json, output, slalom, stopAll } from "@slalom/testing/processes";
import { saved } from "@slalom/testing/saved-file";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, test } from "vitest";
import exchanges from "../fixtures/exchanges.json";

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
  const { stderr } = await slalom(["solve", GAME, "--planner", planner, "--start-up", 60, "--threads", 1]);
  expect(stderr).toMatch(/^warning: the plan scores nothing/m);
});

test("solve prints a plan that eval scores as solve said", async () => {
  const { stdout, stderr } = await slalom(["solve", "-", "--planner", "stop-and-go", "--threads", 1], {
    input: readFileSync(GAME),
  });
  const [, score, estimate] = /^score (\d+), .*spline estimate .* is ([\d.]+)\n$/.exec(stderr);
  expect(Number(score)).toBeGreaterThan(40);
  expect(Number(estimate) / SUITES.standard[0].par).toBeCloseTo(1.05, 1);
  expect(JSON.parse(stdout)).toHaveLength(300);
  expect(await output(["eval", GAME, "-"], { input: stdout })).toMatch(new RegExp(`^score ${score}\nlap +points`));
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
