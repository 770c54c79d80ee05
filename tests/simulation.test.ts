import { lockForBot } from "@slalom/db";
import { countUsableCores } from "@slalom/solver";
import { STRAIGHT } from "@slalom/testing/experiments";
import { scratch } from "@slalom/testing/scratch";
import { expect, onTestFinished, test } from "vitest";
import { json, output, slalom } from "./support/in-process";

test("on a virtual clock with every kind of fault, it misses only the games of an outage, and has the arena's standings", async () => {
  const db = ["--db", scratch("slalom.db")];
  // The outage lasts from 8 s into game 11, when only the early plan is in, until 10 s into game 26.
  const faults = ["--fault-rate", 0.2, "--latency", "1-300", "--outage", "210-512"];
  // These planners stop by themselves, so the calls, and with them the faults, are the same on any machine.
  const planning = ["--planner", "stop-and-go", "--seconds", 10, "--threads", 1];
  const rivals = ["--rivals", 0, "--rival", "steady=stop-and-go", "--rival", "weak=sample"];
  // The command fails if the stored standings differ from the arena's. Rank points double after game 30.
  await output(["simulate", "--games", 36, "--seed", 1, ...faults, ...planning, ...rivals, ...db]);
  const results = await json(["export", "results", "--format", "json", ...db]);
  const played = results.filter(({ user_id }) => user_id === "slalom").map(({ game_id }) => game_id);
  expect(played).toEqual(Array.from({ length: 36 }, (_, i) => i + 1).filter((id) => id <= 11 || id >= 26));
});

test("a simulation takes a program as our planner, and planners as rivals", async () => {
  const [db, straight] = [["--db", scratch("slalom.db")], "cmd:yes 0 | head -300"];
  const rivals = ["--rivals", 0, "--rival", "steady=stop-and-go", "--rival", "broken=cmd:echo oops >&2; exit 1"];
  const planning = ["--planner", straight, "--seconds", 10];
  const { code, stderr } = await slalom(["simulate", "--games", 2, ...planning, ...rivals, ...db]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/the rival broken failed: it ended with code 1.*oops/)]);
  const [game] = (await json(["export", "archive", ...db])).games;
  expect(game).toMatchObject({
    results: [{ player: "steady" }, { player: "slalom" }],
    plannerScores: [{ planner: straight, score: 0 }],
  });
});

test.skipIf(countUsableCores() < 2)("our planner and a rival plan a game at the same time", async () => {
  const cwd = scratch();
  // After the reveal, each waits until the other has started. The bot's test game has the seed 1, and no rival.
  const meet = (own, other) =>
    `cmd:if [ $SLALOM_SEED != 1 ] && grep -q 'is_set_optional":true'; then touch ${own}; until [ -e ${other} ]; do sleep 0.05; done; fi; ${STRAIGHT}`;
  const sides = ["--planner", meet("a", "b"), "--rival", `other=${meet("b", "a")}`, "--rivals", 0];
  const { code, stderr } = await slalom(["simulate", "--games", 1, "--threads", 1, "--start-up", 60, ...sides], {
    cwd,
  });
  expect([code, stderr]).toEqual([0, expect.not.stringContaining("failed")]);
});

test("simulate warns that it takes cores from a bot that is playing on its database", async () => {
  const file = scratch("slalom.db");
  onTestFinished(lockForBot(file));
  const flags = ["--games", 1, "--rivals", 0, "--planner", "stop-and-go", "--threads", 1, "--db", file];
  expect(await slalom(["simulate", ...flags])).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("a bot is playing"),
  });
});
