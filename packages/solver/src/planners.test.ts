import { evaluate, isLegalPlan, makeRandom } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chooseOptional, estimateScore, FAMILY_NAMES, generateGame, isBetter, PLANNER_NAMES, POLICY_NAMES } from ".";
import { runPlanner } from "./planner";
import { PLANNERS } from "./planners";
import { makeGates } from "./raceline/gates";

/** Plans for a number of looks at the clock, so that a run does the same work on any machine. */
function work(name, game, looks, { seed = 1, ...options } = {}) {
  let left = looks;
  return runPlanner(PLANNERS[name], { game, seed, timeLeft: () => left--, ...options });
}

const games = fc
  .tuple(fc.constantFrom(...FAMILY_NAMES), fc.integer())
  .map(([family, seed]) => generateGame(family, makeRandom(seed)));

describe.each(PLANNER_NAMES)("%s", (name) => {
  test("gives ever better plans that are legal, score what they claim, and keep inside the radius as strings", () => {
    fc.assert(
      fc.property(games, fc.nat(), (game, seed) => {
        const plans = [];
        const best = work(name, game, 1200, { seed, onPlan: (plan) => plans.push(plan) });
        expect(plans.at(-1) ?? best).toBe(best);
        for (const [i, plan] of [...plans.entries()].slice(1)) expect(isBetter(plan, plans[i - 1])).toBe(true);
        for (const { plan, score, scores } of [...plans, best]) {
          const sent = plan.map(String).map(Number);
          expect(isLegalPlan(sent)).toBe(true);
          expect(evaluate(game, sent).score).toBe(score);
          expect(evaluate({ ...game, radius: game.radius - 1e-6 }, sent).steps.map((step) => step.score)).toEqual(
            scores,
          );
        }
      }),
      { numRuns: 12 },
    );
  });

  test("repeats with the same seed and the same amount of work, whatever it planned in between", () => {
    fc.assert(
      fc.property(games, games, (game, other) => {
        const first = work(name, game, 1500);
        work(name, other, 500);
        expect(work(name, game, 1500).plan).toEqual(first.plan);
      }),
      { numRuns: 3 },
    );
  });

  test("holds a legal plan with no time at all", () => {
    expect(isLegalPlan(work(name, SUITES.standard[0].game, 0).plan)).toBe(true);
  });
});

test("the planners rank as they are meant to", () => {
  const total = (name) =>
    SUITES.standard.slice(0, 4).reduce((sum, { game }) => sum + work(name, game, 2000).score, 0) / 4;
  expect(total("sample")).toBeLessThan(25);
  expect(total("stop-and-go")).toBeGreaterThan(40);
  expect(total("beam")).toBeGreaterThan(90);
  expect(total("raceline")).toBeGreaterThan(120);
});

describe("raceline", () => {
  test.each([...SUITES.standard.filter((_, i) => i % 6 === 0), ...SUITES.hard])(
    "comes within 2% of par in $name",
    ({ game, par }) => {
      expect(work("raceline", game, 3000).score).toBeGreaterThanOrEqual(0.98 * par);
    },
  );

  test("gets through close targets that lie on no parabola", () => {
    const game = generateGame("corner", makeRandom(5, 39));
    expect(work("raceline", game, 1200).score).toBeGreaterThan(0.85 * estimateScore(game));
  });

  test("takes its points sooner when it bends the plan for ties", () => {
    const orders = SUITES.standard.slice(-4).map(({ game }) => {
      const [bent, plain] = [400, 1].map((ties) => work("raceline", game, 3000, { settings: { ties } }));
      return Number(isBetter(bent, plain)) - Number(isBetter(plain, bent));
    });
    expect(orders.reduce((sum, order) => sum + order)).toBeGreaterThan(0);
  });

  test("scores on any number of targets anywhere, at any radius that the eval route takes", () => {
    const coordinate = fc.oneof(fc.double({ min: -9.99, max: 9.99, noNaN: true }), fc.integer({ min: -2, max: 2 }));
    const points = (minLength) => fc.array(fc.record({ x: coordinate, y: coordinate }), { minLength, maxLength: 10 });
    const odd = fc.record({ radius: fc.constantFrom(1e-4, 0.01, 0.1), required: points(1), optional: points(0) });
    fc.assert(
      fc.property(odd, (game) => {
        expect(work("raceline", game, 300).score).toBeGreaterThan(0);
      }),
      { numRuns: 40 },
    );
  });

  test("merges only targets that one pass can take together", () => {
    const at = (x) => ({ x, y: 3 });
    const { required, optional } = makeGates(
      { radius: 0.01, required: [at(1)], optional: [at(1), at(5), at(5.01), at(5.05)] },
      0.01,
    );
    expect(required).toEqual([{ ...at(1), radius: 0.01, points: 2 }]);
    expect(optional.map(({ points }) => points)).toEqual([2, 1]);
    expect(optional[0].radius).toBeCloseTo(0.005, 9);
  });
});

test("every policy places a legal target", () => {
  fc.assert(
    fc.property(fc.constantFrom(...POLICY_NAMES), games, fc.integer(), (policy, { required }, seed) => {
      const { x, y } = chooseOptional(policy, required, makeRandom(seed));
      expect(Math.max(Math.abs(x), Math.abs(y))).toBeLessThan(10);
      expect(Math.hypot(x, y)).toBeGreaterThanOrEqual(1);
    }),
  );
});
