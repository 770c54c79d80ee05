import { faultyThread } from "@slalom/testing/faulty-thread";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { SUITES } from "./suites";
import { TrialRunner } from "./trial-runner";

const { game } = SUITES.standard[0];

// A game is played again if the clock jumps during it, which on a busy machine could happen by chance.
beforeAll(() => void vi.setSystemTime(Date.now()));

test("in an experiment, a planner that crashes is flagged", async () => {
  const runner = new TrialRunner(faultyThread("crash", 1000));
  onTestFinished(() => runner.close());
  const sides = [{ kind: "planner", planner: "raceline", seconds: 60, threads: 1, settings: {} }];
  expect(await runner.play({ game, sides, seed: 1, reference: null })).toMatchObject([{ fault: "crash" }]);
});

test("a game in which a planner gave no plan is a failure", async () => {
  // The thread's first assignment is the warm-up.
  const runner = new TrialRunner(faultyThread("giveUp", 2));
  onTestFinished(() => runner.close());
  const side = { kind: "planner", planner: "stop-and-go", seconds: 60, threads: 1, settings: {} };
  expect(await runner.play({ game, sides: [side, side], seed: 1, reference: null })).toMatchObject([
    { fault: "noPlan", score: 0, plan: null },
    { fault: null },
  ]);
});
