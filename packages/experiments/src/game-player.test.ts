import { faultyBuild } from "@slalom/testing/faulty-thread";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Cores } from "./cores";
import { GamePlayer } from "./game-player";
import { SUITES } from "./suites";

// A game is played again if the clock jumps during it, which on a busy machine could happen by chance.
beforeAll(() => void vi.setSystemTime(Date.now()));

function playTwice(build) {
  const player = new GamePlayer(1);
  onTestFinished(() => player.close());
  const side = { planner: "stop-and-go", seconds: 60, threads: 1, commit: { build } };
  return player.play({ game: SUITES.standard[0].game, sides: [side, side], seed: 1 }, new AbortController().signal);
}

test("in an experiment, a planner that crashes is flagged", async () => {
  expect(await playTwice(faultyBuild("crash", 1000))).toMatchObject([{ fault: "crash" }, { fault: "crash" }]);
});

test("a game in which a planner gave no plan is a failure", async () => {
  // The thread's first assignment is the warm-up.
  expect(await playTwice(faultyBuild("giveUp", 2))).toMatchObject([{ fault: "noPlan", plan: null }, { fault: null }]);
});

test("work never takes more threads than there are cores, and urgent work goes first", async () => {
  const cores = new Cores(2);
  const events = [];
  const use = (name, threads, isUrgent = false) =>
    cores.use(threads, isUrgent, async () => {
      events.push(`+${name}`);
      await new Promise(setImmediate);
      events.push(`-${name}`);
    });
  await Promise.all([use("a", 1), use("b", 1), use("c", 3), use("d", 2, true)]);
  expect(events.join(" ")).toBe("+a +b -a -b +d -d +c -c");
});
