import { expect, test } from "vitest";
import { compareLaps, computeTimeGaps } from "./laps";

const lap = (...visits) => ({ start: 0, visits: visits.map(([kind, index, time]) => ({ kind, index, time })) });
const ours = lap(["required", 0, 3], ["optional", 0, 5], ["required", 1, 9]);
const theirs = lap(["required", 0, 3.5], ["required", 1, 6.5]);

test("a lap's loss is by stretch, with credit for optional targets", () => {
  expect(compareLaps(ours, theirs, 2)).toMatchObject([
    { target: 0, lost: -0.5 },
    { target: 1, start: 3, end: 9, lost: 1 },
  ]);
});

test("the time gap compares the moments at which each flight reached the same score", () => {
  expect(computeTimeGaps(ours, theirs)).toEqual([
    { time: 3, behind: -0.5 },
    { time: 5, behind: -1.5 },
  ]);
});
