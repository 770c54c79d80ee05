import { SUITES } from "@slalom/testing/games";
import { expect, onTestFinished, test } from "vitest";
import { Playground } from "./playground";

test("playground runs wait while the bot plans, take turns, and are refused past a full queue", async () => {
  const schedules = [{ startsIn: -1, endsIn: 50 }];
  const playground = new Playground(async () => schedules.shift());
  const states = [];
  onTestFinished(() => playground.close());
  const task = { game: SUITES.standard[0].game, planner: "stop-and-go", milliseconds: 60_000 };
  const run = async (name) => {
    for await (const { state } of playground.run(task, new AbortController().signal)) states.push(`${name} ${state}`);
  };
  const outcomes = await Promise.allSettled([..."abcdefghi"].map(run));
  expect(outcomes.at(-1).reason.message).toContain("8 runs are waiting");
  expect(states.filter((state) => !state.endsWith("queued")).slice(0, 5)).toEqual([
    "a yielding",
    "a running",
    "a plan",
    "a done",
    "b running",
  ]);
});
