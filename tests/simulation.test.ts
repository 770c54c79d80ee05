import { json, output } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";

test("on a virtual clock with every kind of fault, it misses only the games of an outage, and has the arena's standings", async () => {
  const db = ["--db", scratch("slalom.db")];
  // The outage lasts from 8 s into game 11, when only the early plan is in, until 10 s into game 26.
  const faults = ["--fault-rate", 0.2, "--latency", "1-300", "--outage", "210-512"];
  const planning = ["--planner", "stop-and-go", "--seconds", 0.02, "--threads", 1, "--rivals", 3];
  // The command fails if the stored standings differ from the arena's. Rank points double after game 30.
  await output(["simulate", "--games", 36, "--seed", 1, ...faults, ...planning, ...db]);
  const results = await json(["export", "results", "--format", "json", ...db]);
  const played = results.filter(({ user_id }) => user_id === "slalom").map(({ game_id }) => game_id);
  expect(played).toEqual(Array.from({ length: 36 }, (_, i) => i + 1).filter((id) => id <= 11 || id >= 26));
});
