import { cpSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import { isLegalOptional, makeRandom } from "@slalom/sim";
import { faultyBuild } from "@slalom/testing/faulty-thread";
import { SUITES } from "@slalom/testing/games";
import { scratch } from "@slalom/testing/scratch";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import {
  BUILT_FILES,
  chooseOptional,
  getOwnBuild,
  loadBuild,
  locateBuiltFile,
  PlannerPool,
  Runner,
  runPlanners,
} from ".";

const { game, par } = SUITES.standard[0];
const HOUR = 3_600_000;
const TASK = { game, seed: 0, milliseconds: HOUR };

const shared = new Runner();
const pool = new PlannerPool({ threads: 1 });
afterAll(() => Promise.all([shared.close(), pool.close()]));

function open(build, options) {
  const runner = new Runner({ build, ...options });
  onTestFinished(() => runner.close());
  return runner;
}

/** A build whose planner thread runs `before`, then the real one, and has `after` as a further listener. */
function alterBuild(after, before = "") {
  const folder = scratch();
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  writeFileSync(
    join(folder, "planner-thread.js"),
    `import { appendFileSync } from "node:fs";
    import { parentPort } from "node:worker_threads";
    const on = parentPort.on.bind(parentPort);
    parentPort.on = (event, listener) => on(event, (request) => { ${before}; listener(request); ${after} });
    await import(${JSON.stringify(pathToFileURL(locateBuiltFile("planner-thread.js")))});`,
  );
  return { ...getOwnBuild(), folder };
}

/** Plans until the score is good, and so needs no deadline. */
function runUntilGood({ run }, threads = 1) {
  const good = new AbortController();
  return run("raceline", {
    ...TASK,
    threads,
    signal: good.signal,
    onPlan: ({ score }) => score >= 0.97 * par && good.abort(),
  });
}

test("threads plan one game after another, and stop when told", async () => {
  for (let i = 0; i < 2; i++) {
    const { best, failure } = await runUntilGood(shared, 2);
    expect([best.score >= 0.97 * par, failure]).toEqual([true, null]);
  }
});

test("plans that came while the caller's thread was held up still count", async () => {
  const doneFile = scratch("done");
  const { run } = open(alterBuild(`appendFileSync(${JSON.stringify(doneFile)}, ".")`));
  await run("stop-and-go", TASK);
  // From here, the event loop runs its timers before it next reads messages.
  await nextTurn();
  const running = run("stop-and-go", { ...TASK, milliseconds: 1 });
  // This thread is held up past the deadline, and until the planner's thread has sent its plans of both games.
  do Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  while (statSync(doneFile, { throwIfNoEntry: false })?.size !== 2);
  expect((await running).best.score).toBeGreaterThan(40);
});

test("a planner that is done ends the wait, however long its budget", async () => {
  const { best } = await shared.run("stop-and-go", { ...TASK, threads: 2, milliseconds: Number.MAX_SAFE_INTEGER });
  expect(best.score).toBeGreaterThan(40);
});

test.each([
  ["crash", "out of luck"],
  ["hang", "it stopped responding"],
])("after a %s, a new thread takes up the game, and the failure is reported", async (fault, detail) => {
  const { best, failure } = await runUntilGood(open(faultyBuild(fault)));
  expect(best.score).toBeGreaterThanOrEqual(0.97 * par);
  expect(failure).toEqual({ kind: "crash", detail });
});

test("one planner's crash is blamed on it alone, and it is tried three times", async () => {
  const tally = scratch("tally");
  const crash = `if (request.planner === "beam") { appendFileSync(${JSON.stringify(tally)}, "."); throw new Error("no luck"); }`;
  const { run } = open(alterBuild("", crash));
  expect(await runPlanners(run, ["beam", "stop-and-go"], { ...TASK, threads: 2 })).toMatchObject([
    { planner: "beam", best: null, failure: { kind: "crash", detail: "no luck" } },
    { planner: "stop-and-go", best: { score: expect.any(Number) }, failure: null },
  ]);
  expect(statSync(tally).size).toBe(3);
});

test("a crash at the end of one planner's task is not blamed on the next, which shares its thread", async () => {
  const { run } = open(alterBuild("", 'if (request.planner === "beam") throw new Error("no luck")'));
  await run("beam", { ...TASK, milliseconds: 0 });
  expect(await run("stop-and-go", TASK)).toMatchObject({ best: { score: expect.any(Number) }, failure: null });
});

test("a planner that never looks at its clock is not taken to hang over many games", async () => {
  vi.useFakeTimers({ toFake: ["setInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const { run } = open();
  for (let i = 0; i < 30; i++) {
    const running = run("stop-and-go", TASK);
    // The watchdog looks once in each game, while the thread has it.
    vi.advanceTimersByTime(250);
    expect((await running).failure).toBeNull();
  }
});

test("a thread gets the settings and the sum of the seeds, and what it prints is passed on in lines", async () => {
  const lines = [];
  const build = alterBuild("console.log(request.seed, request.settings)");
  const { run } = open(build, { onOutput: (line) => lines.push(line) });
  const result = await run("beam:width=1,seed=2", { ...TASK, seed: 10, milliseconds: 1 });
  expect(result).toMatchObject({ planner: "beam:width=1,seed=2", version: build.version });
  await expect.poll(() => lines).toEqual(["12 { width: 1 }"]);
});

test("a copy of a build's files is a build, and its own list of planners counts", async () => {
  const folder = scratch("dist");
  for (const name of BUILT_FILES) cpSync(locateBuiltFile(name), join(folder, name));
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  const build = await loadBuild(folder);
  expect(build).toEqual({ ...getOwnBuild(), folder });
  const { run } = open({ ...build, plannerSettings: { sample: { novel: { min: 0, max: 1 } } } });
  expect((await run("sample:novel=1", TASK)).failure).toBeNull();
  expect((await run("beam", TASK)).failure.detail).toBe('there is no planner "beam": choose from sample');
});

test("the running build chooses the optional target when the runner's build cannot", async () => {
  const expected = chooseOptional("corner", game.required, makeRandom(5));
  expect(await shared.chooseOptional("corner", game.required, 5)).toEqual(expected);
  expect(await open(faultyBuild("crash")).chooseOptional("corner", game.required, 5)).toEqual(expected);
  expect(await shared.chooseOptional("unknown", game.required, 5)).toSatisfy(isLegalOptional);
});

test("closing a runner ends its tasks with what they have found", async () => {
  const runner = open();
  const result = await runner.run("raceline", { ...TASK, onPlan: () => runner.close() });
  expect(result).toMatchObject({ best: { score: expect.any(Number) }, failure: null });
});

test("the library's pool takes settings in both forms, and gives a legal plan even with no time", async () => {
  const sent = vi.spyOn(Worker.prototype, "postMessage");
  onTestFinished(() => sent.mockRestore());
  await pool.solve({ game, milliseconds: 1, planner: "raceline:width=4,tieDepth=5", settings: { width: 16 } });
  expect(sent.mock.calls).toMatchObject([[{ planner: "raceline", settings: { width: 16, tieDepth: 5 } }]]);
  expect((await pool.solve({ ...TASK, signal: AbortSignal.abort() })).plan).toEqual(Array(300).fill(0));
});

test.each([
  [{ game: { ...game, optional: Array(11).fill({ x: 1, y: 1 }) } }, "at most 10 optional targets, not 11"],
  [{ game: { ...game, required: [] } }, "1 to 10 required targets, not 0"],
  [{ game: { ...game, optional: [{ x: Number.NaN, y: 0 }] } }, "lie within ±10, not NaN"],
  [{ game: { ...game, radius: 0 } }, "radius is above 0"],
  [{ milliseconds: undefined }, "milliseconds must be a finite number"],
  [{ planner: "magic" }, 'there is no planner "magic"'],
  [{ settings: { width: 1e9 } }, "width must be a number from"],
  [{ settings: { breadth: 1 } }, 'raceline has no setting "breadth"'],
])("the library's pool refuses input outside the limits: %#", async (options, message) => {
  await expect(pool.solve({ ...TASK, ...options })).rejects.toThrow(message);
});

test("to a runner, a game outside the limits is the planner's failure", async () => {
  const { failure } = await shared.run("raceline", { ...TASK, game: { ...game, required: [] } });
  expect(failure).toEqual({ kind: "crash", detail: "a game has 1 to 10 required targets, not 0" });
});
