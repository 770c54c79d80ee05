import fc from "fast-check";
import { describe, expect, test } from "vitest";
import cases from "../../../fixtures/evaluator-cases.json";
import { AT_REST, advance, computeThrust, evaluate, FIRST_STEP, parseGame } from ".";

describe("the official evaluator's answers", () => {
  test.each(cases)("$name", ({ request, scores, next_required, collected_mask, final }) => {
    const { steps } = evaluate(parseGame(request), request.plan.map(Number));
    expect(steps.map((step) => step.score)).toEqual(scores);
    expect(steps.map((step) => step.nextRequired)).toEqual(next_required);
    expect(steps.map((step) => step.takenOptional)).toEqual(collected_mask);
    for (const part of final ? ["p", "v"] : []) {
      for (const axis of ["x", "y"]) {
        expect(Math.abs(steps.at(-1)[part][axis] - Number(final[part][axis]))).toBeLessThanOrEqual(1e-9);
      }
    }
  });
});

test("visits are timed from the start and grouped into laps", () => {
  const on = (time) => ({ x: (time * time) / 2, y: 0 });
  const game = { radius: 0.01, required: [on(0.5), on(2.25)], optional: [on(1.5), on(2.75)] };
  const { laps } = evaluate(game, [0, 0, 0]);
  const visit = (kind, index, time) => ({ kind, index, time: expect.closeTo(time, 9) });
  expect(laps).toEqual([
    {
      start: 0,
      end: expect.closeTo(2.25, 9),
      visits: [visit("required", 0, 0.5), visit("optional", 0, 1.5), visit("required", 1, 2.25)],
    },
    { start: expect.closeTo(2.25, 9), end: null, visits: [visit("optional", 1, 2.75)] },
  ]);
});

const angles = fc.array(fc.double({ min: -9, max: 9, noNaN: true }), { minLength: 1, maxLength: 20 });

test("a target anywhere on the path scores, and every visit lies within the radius", () => {
  fc.assert(
    fc.property(angles, fc.double({ min: 0.2, max: 1, noNaN: true }), (plan, s) => {
      const before = plan.slice(0, -1).reduce((motion, angle) => advance(motion, computeThrust(angle)), AT_REST);
      const target = advance(before, computeThrust(plan.at(-1)), s).p;
      const { score, steps, visits } = evaluate({ radius: 0.01, required: [target], optional: [] }, plan);
      expect(score).toBeGreaterThan(0);
      expect(visits).toHaveLength(score);
      for (const { time } of visits) {
        const step = Math.max(0, Math.ceil(time) - 1);
        const { p } = advance(steps[step - 1] ?? FIRST_STEP, computeThrust(plan[step]), time - step);
        expect(Math.hypot(p.x - target.x, p.y - target.y)).toBeLessThan(0.01 + 1e-9);
      }
    }),
  );
});
