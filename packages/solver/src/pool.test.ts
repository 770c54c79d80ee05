import { statSync, writeFileSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { isLegalPlan } from "@slalom/sim";
import { faultyThread } from "@slalom/testing/faulty-thread";
import { SUITES } from "@slalom/testing/games";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test, vi } from "vitest";
import { locateBuiltFile, PlannerPool } from ".";

const { game, par } = SUITES.standard[0];
const HOUR = 3_600_000;

function open(options) {
  const failures = [];
  const pool = new PlannerPool({ ...options, onFailure: (cause) => failures.push(cause) });
  onTestFinished(() => pool.close());
  return { pool, failures };
}

/** Plans until the score is good, and so needs no deadline. */
function solveUntilGood(pool) {
  const good = new AbortController();
  return pool.solve({
    game,
    milliseconds: HOUR,
    signal: good.signal,
    onPlan: ({ score }) => score >= 0.97 * par && good.abort(),
  });
}

test("threads plan one game after another, and stop when told", async () => {
  const { pool, failures } = open({ threads: 2 });
  for (const { score } of await Promise.all([solveUntilGood(pool), solveUntilGood(pool)]))
    expect(score).toBeGreaterThanOrEqual(0.97 * par);
  expect(failures).toEqual([]);
});

test("plans that came while the caller's thread was held up still count", async () => {
  const doneFile = scratch("done");
  const threadFile = scratch("thread.mjs");
  writeFileSync(
    threadFile,
    `import { appendFileSync } from "node:fs";
    import { parentPort } from "node:worker_threads";
    import ${JSON.stringify(pathToFileURL(locateBuiltFile("planner-thread.js")))};
    parentPort.on("message", () => appendFileSync(${JSON.stringify(doneFile)}, "."));`,
  );
  const { pool } = open({ threads: 1, threadFile });
  await pool.solve({ game, planner: "stop-and-go", milliseconds: HOUR });
  // From here, the event loop runs its timers before it next reads messages.
  await nextTurn();
  const solving = pool.solve({ game, planner: "stop-and-go", milliseconds: 1 });
  for (let turn = 0; turn < 10; turn++) await null;
  // This thread is held up past the deadline, and until the planner's thread has sent its plans of both games.
  do Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  while (statSync(doneFile, { throwIfNoEntry: false })?.size !== 2);
  expect((await solving).score).toBeGreaterThan(40);
});

test("a planner that is done ends the wait, however long its budget", async () => {
  const { pool } = open({ threads: 2 });
  const { score } = await pool.solve({ game, planner: "stop-and-go", milliseconds: Number.MAX_SAFE_INTEGER });
  expect(score).toBeGreaterThan(40);
});

test.each([
  ["crash", "out of luck"],
  ["hang", "it stopped responding"],
])("after a %s, a new thread takes up the game", async (fault, cause) => {
  const { pool, failures } = open({ threads: 1, threadFile: faultyThread(fault) });
  expect((await solveUntilGood(pool)).score).toBeGreaterThanOrEqual(0.97 * par);
  expect(failures).toEqual([cause]);
});

test("a planner that never looks at its clock is not taken to hang over many games", async () => {
  vi.useFakeTimers({ toFake: ["setInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const { pool, failures } = open({ threads: 1 });
  for (let i = 0; i < 30; i++) {
    const solving = pool.solve({ game, planner: "stop-and-go", milliseconds: HOUR });
    // The watchdog looks once in each game, while the thread has it.
    for (let turn = 0; turn < 10; turn++) await null;
    vi.advanceTimersByTime(250);
    await solving;
  }
  expect(failures).toEqual([]);
});

test("with threads that always die, there still is a legal plan", async () => {
  const { pool, failures } = open({ threads: 1, threadFile: faultyThread("crash", 1000) });
  expect(isLegalPlan((await pool.solve({ game, milliseconds: HOUR })).plan)).toBe(true);
  expect(failures).toHaveLength(3);
});

test.each([
  [{ game: { ...game, optional: Array(11).fill({ x: 1, y: 1 }) } }, "at most 10 optional targets, not 11"],
  [{ game: { ...game, required: [] } }, "1 to 10 required targets, not 0"],
  [{ game: { ...game, optional: [{ x: Number.NaN, y: 0 }] } }, "one is at (NaN, 0)"],
  [{ game: { ...game, radius: 0 } }, "radius is above 0"],
  [{ milliseconds: undefined }, "milliseconds must be a finite number"],
  [{ planner: "magic" }, 'there is no planner "magic"'],
  [{ settings: { width: 1e9 } }, "width must be from"],
])("input outside the limits is refused: %#", async (options, message) => {
  await expect(open({ threads: 1 }).pool.solve({ game, milliseconds: HOUR, ...options })).rejects.toThrow(message);
});
