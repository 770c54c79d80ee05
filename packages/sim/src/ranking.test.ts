import fc from "fast-check";
import { expect, test } from "vitest";
import { compareScores, findDecidingPoint, listPointSteps } from "./ranking";

/** Scores after each of six steps, where a step may take several points. */
const scoresByStep = fc
  .array(fc.nat(2), { minLength: 6, maxLength: 6 })
  .map((gains) => gains.map((_, step) => gains.slice(0, step + 1).reduce((sum, gain) => sum + gain)));

test("the order by points is the rules' order: the higher score at the last step, then at the one before", () => {
  fc.assert(
    fc.property(scoresByStep, scoresByStep, (a, b) => {
      const step = a.findLastIndex((score, i) => score !== b[i]);
      expect(Math.sign(compareScores(a, b))).toBe(step < 0 ? 0 : Math.sign(b[step] - a[step]));
    }),
    { numRuns: 1000 },
  );
});

test("the last point that differs decides a tie", () => {
  const [a, b] = [
    [0, 2, 2, 3],
    [1, 1, 2, 3],
  ].map(listPointSteps);
  expect([a, b, findDecidingPoint(a, b), findDecidingPoint(a, a)]).toEqual([[2, 2, 4], [1, 3, 4], 1, -1]);
});
