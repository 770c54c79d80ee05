import { expect, test } from "vitest";
import { describeNearMiss, findNearMisses } from "./near-misses";

// Under a constant thrust to the right, the mass is at x = t²/2.
const STRAIGHT = Array(6).fill(0);
const listMisses = (required, optional = []) => {
  const toPoints = (pairs) => pairs.map(([x, y]) => ({ x, y }));
  const game = { radius: 0.01, required: toPoints(required), optional: toPoints(optional) };
  return findNearMisses(game, STRAIGHT).map(describeNearMiss);
};

test("a near miss has its target, its distance and its step", () => {
  expect(
    listMisses(
      [
        [1, 0],
        [3, 0.018],
      ],
      [[7, -0.05]],
    ),
  ).toEqual(["missed required target 2 by 0.018 in step 3", "missed optional target a by 0.050 in step 4"]);
});

test("a pass at the very end of a step is one miss", () => {
  expect(listMisses([[2, 0.02]])).toEqual(["missed required target 1 by 0.020 in step 2"]);
});

test("a visit, a distant pass and a required target out of turn are no near misses", () => {
  const required = [
    [2.02, 0.009],
    [3, 0.5],
    [5, 0.02],
  ];
  expect(listMisses(required, [[4.48, 0]])).toEqual([]);
});
