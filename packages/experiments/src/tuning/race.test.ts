import { simulateGrid, simulateTuning } from "@slalom/testing/tuning-simulation";
import { sum } from "es-toolkit";
import { describe, expect, test } from "vitest";
import { parseParameter } from "./parameters";
import { findLeader, race } from "./race";

const overSeeds = (count, simulate) => Array.from({ length: count }, (_, seed) => simulate(seed));
const total = (outcomes, key) => sum(outcomes.map((each) => Number(each[key])));

describe.each(["score", "wins"])("by %s, in a seeded simulation", (by) => {
  const problem = { params: ["x=0..1", "y=0..1"], steepness: 4, noise: 1, by };

  test("the search comes closer to a known optimum than a grid, in under a third of the games", () => {
    const tuned = overSeeds(30, (seed) => simulateTuning(problem, seed));
    const grid = overSeeds(30, (seed) => simulateGrid(problem, seed, 8));
    expect(total(tuned, "loss")).toBeLessThan(total(grid, "loss"));
    expect(total(tuned, "gamesPlayed")).toBeLessThan(total(grid, "gamesPlayed") / 3);
    expect(total(tuned, "isGainClaimed")).toBeGreaterThan(20);
  });

  test("where the parameters do nothing, a gain is claimed under 6 times in 100", () => {
    const flat = overSeeds(100, (seed) => simulateTuning({ ...problem, steepness: 0 }, seed));
    expect(total(flat, "isGainClaimed")).toBeLessThan(6);
  });
});

function search(param, options, play) {
  const field = [];
  for (const { racers, games } of race(
    { parameters: [parseParameter(param)], by: "score", games: 24, seed: 1, ...options },
    field,
  ))
    for (const { values, results } of racers)
      while (results.length < games) results.push({ pointSteps: [], ...play(values.x) });
  return { field, winner: findLeader(field, options.by ?? "score", 24)?.values.x };
}

test("a small space is tried once for each value, and hopeless values stop after the first heat", () => {
  const { field, winner } = search("x=1..5:int", { trials: 60 }, (x) => ({ score: x === 4 ? 50 : 40 }));
  expect(field.map(({ values, results }) => [values.x, results.length]).sort()).toEqual([
    [1, 3],
    [2, 3],
    [3, 3],
    [4, 24],
    [5, 3],
  ]);
  expect(winner).toBe(4);
});

test.each([1, 2, 9, 25])("--trials %i limits the candidates, the starting values among them", (trials) => {
  expect(search("x=0..1", { trials, start: { x: 0.5 } }, () => ({ score: 1 })).field).toHaveLength(trials);
});

test("a tie-break decides by wins, while by score the starting values keep the lead", () => {
  const play = (x) => ({ score: 1, pointSteps: [x === "c" ? 7 : 8] });
  expect(["wins", "score"].map((by) => search("x=a,b,c", { by, trials: 9, start: { x: "a" } }, play).winner)).toEqual([
    "c",
    "a",
  ]);
});
