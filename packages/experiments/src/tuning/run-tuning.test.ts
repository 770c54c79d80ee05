import { readFileSync } from "node:fs";
import { getRun, getRunGame, listRuns } from "@slalom/db";
import { PLANNER_SETTINGS } from "@slalom/solver";
import { interruptAfter, openExperiments, STRAIGHT } from "@slalom/testing/experiments";
import { makeTunableProgram } from "@slalom/testing/tunable-program";
import { beforeAll, expect, test, vi } from "vitest";
import { makeRunTable, summariseRun, summariseTuning } from "../statistics";
import { defineSearchSpace } from "./search-space";
import { chooseTuningGames } from "./tuning-games";

const SPACE = { params: ["depth=4..6:int", "mode=a,b,crash"], trials: 9 };
const readCalls = (journal) => readFileSync(journal, "utf8").trim().split("\n");

// A game is played again if the clock jumps during it, which on a busy machine could happen by chance.
beforeAll(() => void vi.setSystemTime(Date.now()));

test("a program is tuned past its crashes, checked on unseen games, and resumed with no game played twice", async () => {
  const { journal, ...program } = makeTunableProgram(14);
  const { db, lines, tune, run: compare } = openExperiments();
  const tuning = { ...program, ...SPACE, checkGames: 8, starts: ["depth=4", "mode=a"] };
  const interrupted = await tune(tuning, interruptAfter(20));
  expect(summariseTuning(interrupted)).toMatchObject({ gamesPlayed: 20, isGain: false, gain: null });
  const run = await tune(tuning);
  expect(lines).toContain("Resuming run 1 after 20 games.");
  const calls = readCalls(journal);
  expect(new Set(calls).size).toBe(calls.length);

  const summary = summariseTuning(run);
  expect(summary).toMatchObject({
    winner: { values: { depth: 6, mode: "b" } },
    isGain: true,
    gain: { games: 8, wins: 8 },
    command: `slalom use '${program.planner.replace("{depth} {mode}", "6 b")}'`,
    firstFailure: "it ended with code 3: no such mode",
  });
  expect(summary.gamesPlayed).toBeLessThan(9 * 6);
  expect(summary.candidates.map(({ bestSoFar }) => bestSoFar)).toEqual(
    summary.candidates.map(({ bestSoFar }) => bestSoFar).sort((a, b) => a - b),
  );
  expect([summariseRun(run), summary.gamesPlayed]).toMatchObject([
    { failures: 3 * 3, played: calls.length },
    calls.length - 16,
  ]);
  expect(run.games.slice(6).map(({ trials }) => trials.filter(Boolean).length)).toEqual(Array(8).fill(2));
  expect((await getRunGame(db, 1, 8)).plans[summary.winner.number - 1]).toHaveLength(300);
  const { columns, rows } = makeRunTable(run);
  expect([rows.length, columns.slice(-3), rows.at(-1).slice(-3)]).toEqual([
    calls.length,
    ["stage", "param_depth", "param_mode"],
    ["check", 6, "b"],
  ]);
  await expect(compare({ sides: ["sample", "run:1"] })).rejects.toThrow("run 1 is a tuning run");
});

test("more trials and more games go on from the stored results, and no game is played twice", async () => {
  const { planner, journal } = makeTunableProgram(1);
  const { lines, tune } = openExperiments();
  const tuning = { planner, params: ["depth=1..11:int", "mode=a,b"], starts: ["depth=4", "mode=a"], checkGames: 1 };
  const first = await tune({ ...tuning, trials: 4, games: "3" });
  const numPlayed = readCalls(journal).length;
  const second = await tune({ ...tuning, trials: 7, games: "3" });
  const third = await tune({ ...tuning, trials: 7, games: "5" });
  expect(lines.filter((line) => line.startsWith("Going on"))).toEqual([
    expect.stringContaining(`${numPlayed} games stored in run 1`),
    expect.stringContaining("run 2"),
  ]);
  expect([second.candidates.slice(0, 4), third.candidates]).toEqual([first.candidates, second.candidates]);
  expect(new Set(third.candidates.map(({ planner }) => planner)).size).toBe(7);
  expect(summariseTuning(third).winner.games).toBe(5);
  expect(new Set(readCalls(journal)).size).toBe(readCalls(journal).length);
});

test("under a time limit, the search ends early enough for the check, and can be resumed", async () => {
  const { planner, games } = makeTunableProgram(5);
  const { tune } = openExperiments();
  const tuning = { planner, games, params: ["depth=5..7:int", "mode=b"], starts: ["depth=5", "mode=b"] };
  const cut = await tune(tuning, { endsAt: performance.now() });
  expect([cut.isFinished, summariseTuning(cut)]).toMatchObject([
    false,
    { gamesPlayed: 3, verdict: [expect.any(String), expect.stringContaining("On 2 unseen games")] },
  ]);
  const resumed = await tune(tuning);
  expect([resumed.id, resumed.isFinished, summariseTuning(resumed).winner.values.depth]).toEqual([1, true, 6]);
});

test.each([
  [
    "starting values that are the best",
    { starts: ["depth=6", "mode=b"] },
    "No gain: no candidate beat the starting values",
  ],
  [
    "better starting values outside the range",
    { params: ["depth=1..2:int", "mode=b"], starts: ["depth=6", "mode=b"], checkGames: 7 },
    "depth=2, mode=b, is worse than",
  ],
  ["no starting values", {}, "No gain was measured"],
  ["only crashes", { params: ["depth=5..6:int", "mode=crash"] }, "Every candidate failed"],
])("with %s, no gain is claimed", async (_, tuning, words) => {
  const { planner, games } = makeTunableProgram(tuning.checkGames ? 10 : 5);
  const run = await openExperiments().tune({ planner, games, params: ["depth=5..6:int", "mode=b"], ...tuning });
  const summary = summariseTuning(run);
  // The candidates are numbered from 1, whether or not the starting values are among them.
  expect(summary.candidates.map(({ number }) => number)).toEqual([1, 2]);
  expect(Math.max(...makeRunTable(run).rows.map((row) => row[5]))).toBe(2);
  expect([summary.isGain, summary.verdict.join(" ")]).toEqual([false, expect.stringContaining(words)]);
});

/** Two search games, which depth=2 wins, and eight unseen games. A result is a score and any fault. */
function summariseCheck(start, winner) {
  const makeGame = (...results) => ({
    name: "game",
    family: "inner",
    trials: results.map(([score, fault]) => ({ score, pointSteps: [], fault })),
  });
  return summariseTuning({
    isFinished: true,
    settings: { searchGames: 2 },
    candidates: [1, 2].map((depth) => ({ values: { depth }, isStart: depth === 1, planner: `cmd:x ${depth}` })),
    games: [...Array(2).fill(makeGame(start, [50])), ...Array(8).fill(makeGame(start, winner))],
  });
}

test.each([
  [[0, "crash"], [50], "The start fails more often than the winner."],
  [[40], [50, "overrun"], "The winner fails more often than the start."],
])(
  "a check from %j to %j names the failures, and a winner that fails more often is no gain",
  (start, winner, sentence) => {
    const { verdict, headline } = summariseCheck(start, winner);
    expect(verdict[0]).toMatch(winner[1] ? /^No gain/ : /^A gain, but with failures/);
    expect(verdict).toContain(sentence);
    expect(headline).toMatch(/with failures$/);
  },
);

test("only without a gain, the advice is to keep the starting values", () => {
  const summary = summariseCheck([40], [40]);
  expect(summary).toMatchObject({
    advice: expect.stringMatching(/^To try .* anyway/),
    command: expect.stringContaining("x 2"),
  });
  expect(summary.verdict.at(-1)).toBe("Keep the starting values, depth=1.");
  expect(summariseCheck([40], [50]).advice).toBe("To play with depth=2:");
});

test("a built-in planner's candidates are planners with settings", async () => {
  const { db, tune } = openExperiments();
  await tune({ planner: "stop-and-go", params: ["seed=1,2"], games: "3", checkGames: 2 });
  const { candidates, games } = await getRun(db, 1);
  expect(candidates.map(({ planner }) => planner).sort()).toEqual(["stop-and-go:seed=1", "stop-and-go:seed=2"]);
  expect(games).toHaveLength(5);
});

test("a built-in planner's settings give the ranges, the whole numbers and the starting values", () => {
  const side = { planner: "raceline" };
  const { min, max, default: width } = PLANNER_SETTINGS.raceline.width;
  expect(defineSearchSpace(side, ["width=16..64:log"], [])).toMatchObject({
    parameters: [{ isWhole: true, isLog: true }],
    start: { width },
  });
  expect(defineSearchSpace({ planner: "raceline:width=9" }, ["width"], [])).toMatchObject({
    parameters: [{ min, max }],
    start: { width: 9 },
  });
  const current = Object.entries(PLANNER_SETTINGS.raceline);
  expect(defineSearchSpace(side, [], []).start).toEqual(
    Object.fromEntries(current.map(([name, each]) => [name, each.default])),
  );
});

test("a planner at a commit is tuned by the settings that it had then", () => {
  const side = {
    planner: "raceline",
    commit: { build: { plannerSettings: { raceline: { greed: { min: 0, max: 2 } } } } },
  };
  expect(defineSearchSpace(side, ["greed"], []).parameters).toMatchObject([{ min: 0, max: 2 }]);
});

const REFUSED = [
  [{ planner: "beam", params: ["width=0..9"] }, "width must be a number from 1 to 2048"],
  [{ planner: "beam", params: ["width=4,4.5"] }, "width must be a whole number"],
  [{ planner: "beam", params: ["width=4,wide"] }, 'not "wide"'],
  [{ planner: "beam", params: ["depth=0..1"] }, 'no setting "depth" to tune: it has width'],
  [{ planner: "beam", params: ["width=1,2", "width=3,4"] }, "given twice"],
  [{ planner: "sample" }, "no setting to tune"],
  [{ planner: `cmd:${STRAIGHT}` }, "name what to tune"],
  [{ planner: "cmd:x {a} {b}", params: ["a=0..1", "b=0..1"], starts: ["a=1"] }, "add --start b="],
  [{ planner: "cmd:x {a}", params: ["a=0..1"], starts: ["a=high"] }, 'cannot be "high"'],
  [{ planner: "cmd:x {a}", params: ["a=0..1"], starts: ["c=1"] }, "--start c has no --param c"],
  [{ planner: "beam", games: "hard", checkGames: 7 }, "needs more than 7 different games"],
];

test("a faulty search space is refused before a run is stored", async () => {
  const { db, tune } = openExperiments();
  for (const [tuning, cause] of REFUSED) await expect(tune(tuning)).rejects.toThrow(cause);
  expect(await listRuns(db)).toEqual([]);
});

test.each([
  [{ games: "6", seed: 1 }, 6, 20],
  [{ games: "tuning", seed: 7001 }, 72, 72],
  [{ games: "standard", seed: 1 }, 24, 12],
])("with %j, the check's games are new to the search, and both have every family", async (source, search, check) => {
  const { games, searchGames } = await chooseTuningGames(undefined, source);
  expect([searchGames, new Set(games.map(({ targets }) => JSON.stringify(targets))).size]).toEqual([
    search,
    search + check,
  ]);
  for (const part of [games.slice(0, 6), games.slice(search)])
    expect(new Set(part.map(({ family }) => family)).size).toBe(6);
});
