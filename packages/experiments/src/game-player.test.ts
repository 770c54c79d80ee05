import { readFileSync } from "node:fs";
import { faultyBuild } from "@slalom/testing/faulty-thread";
import { saved } from "@slalom/testing/saved-file";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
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

test("games never take more threads than there are cores, and a live game goes first", async () => {
  const player = new GamePlayer(2);
  onTestFinished(() => player.close());
  const journal = saved("");
  const play = (name, threads, hasDeadline) => {
    const planner = `cmd:echo +${name} >> ${journal}; sleep 0.05; echo -${name} >> ${journal}`;
    const job = { game: SUITES.standard[0].game, seed: 1, hasDeadline, sides: [{ planner, seconds: 60, threads }] };
    return player.play(job, new AbortController().signal);
  };
  await Promise.all([play("a", 1), play("b", 2), play("c", 2, true)]);
  expect(readFileSync(journal, "utf8").trim().split("\n").join(" ")).toBe("+a -a +c -c +b -b");
});
