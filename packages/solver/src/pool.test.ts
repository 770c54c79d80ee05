import { TrialRunner } from "@slalom/experiments";
import { isLegalPlan } from "@slalom/sim";
import { expect, onTestFinished, test } from "vitest";
import { faultyThread } from "../../../tests/support/faulty-thread";
import { PlannerPool, SUITES } from ".";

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
  const { pool } = open({ threads: 1 });
  await solveUntilGood(pool);
  const solving = pool.solve({ game, planner: "stop-and-go", milliseconds: 1000 });
  await new Promise((resolve) => setImmediate(resolve));
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1100);
  expect((await solving).score).toBeGreaterThan(40);
});

test("a planner that is done ends the wait", async () => {
  expect(
    (await open({ threads: 2 }).pool.solve({ game, planner: "stop-and-go", milliseconds: HOUR })).score,
  ).toBeGreaterThan(40);
});

test.each([
  ["crash", "out of luck"],
  ["hang", "it stopped responding"],
])("after a %s, a new thread takes up the game", async (fault, cause) => {
  const { pool, failures } = open({ threads: 1, threadFile: faultyThread(fault) });
  expect((await solveUntilGood(pool)).score).toBeGreaterThanOrEqual(0.97 * par);
  expect(failures).toEqual([cause]);
});

test("with threads that always die, there still is a legal plan", async () => {
  const { pool, failures } = open({ threads: 1, threadFile: faultyThread("crash", 1000) });
  expect(isLegalPlan((await pool.solve({ game, milliseconds: HOUR })).plan)).toBe(true);
  expect(failures).toHaveLength(3);
});

test("in an experiment, a planner that crashes scores 0 and is flagged", async () => {
  const runner = new TrialRunner(faultyThread("crash", 1000));
  onTestFinished(() => runner.close());
  const trial = await runner.play(
    { game, seed: 1, reference: null },
    { planner: "raceline", seconds: 60, threads: 1, settings: {} },
  );
  expect(trial).toMatchObject({ score: 0, fault: "crash" });
});
