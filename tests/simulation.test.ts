import { openDatabase } from "@slalom/db";
import { json } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";
import { simulate } from "../apps/cli/src/simulation";

test("on a virtual clock with every kind of fault, it misses only the games of an outage, and has the arena's standings", async () => {
  const file = scratch("slalom.db");
  const db = openDatabase(file);
  const faults = {
    rate: 0.2,
    kinds: ["500", "502", "html", "drop", "hang", "cut", "shape", "limit", "429"],
    latency: [1, 300],
    // From 8 s into game 21, when only the fallback is in, until 10 s into game 36.
    outages: [[410, 712]],
    seed: 1,
  };
  const options = {
    db,
    faults,
    name: "soak",
    games: 60,
    firstGame: 1,
    rivals: 3,
    seconds: 0.02,
    threads: 1,
    seed: 1,
    planner: ["stop-and-go"],
    policy: "random",
  };
  const { arenaStandings } = await simulate({
    ...options,
    signal: new AbortController().signal,
    onProgress: () => {},
  }).finally(() => db.$disconnect());
  const results = await json(["export", "results", "--format", "json", "--db", file]);
  const played = results.filter(({ user_id }) => user_id === "slalom").map(({ game_id }) => game_id);
  expect(played).toEqual(Array.from({ length: 60 }, (_, i) => i + 1).filter((id) => id <= 21 || id >= 36));
  expect((await json(["standings", "--json", "--db", file])).ranking.map(({ point }) => BigInt(point))).toEqual(
    arenaStandings.map(({ total }) => total),
  );
});
