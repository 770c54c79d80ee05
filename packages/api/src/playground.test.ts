import { SUITES } from "@slalom/testing/games";
import { expect, onTestFinished, test } from "vitest";
import { Playground } from "./playground";

test("playground runs wait while the bot plans, take turns, and are refused past a full queue", async () => {
  const schedules = [{ startsIn: -1, endsIn: 50 }];
  const playground = new Playground(async () => schedules.shift());
  const states = [];
  onTestFinished(() => playground.close());
  const task = { game: SUITES.standard[0].game, seed: 1, milliseconds: 60_000 };
  const run = async (name) => {
    for await (const { state, error } of playground.run("stop-and-go", task))
      states.push(`${name} ${error?.message ?? state}`);
  };
  await Promise.all([..."abcdefghi"].map(run));
  expect(states).toContain("i 8 runs are waiting already. Try again in a moment.");
  expect(states.filter((state) => !/^i |queued/.test(state)).slice(0, 5)).toEqual([
    "a yielding",
    "a running",
    "a plan",
    "a done",
    "b running",
  ]);
});
