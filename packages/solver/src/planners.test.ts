import { evaluate, isLegalPlan, makeRandom } from "@slalom/sim";
import { SUITES } from "@slalom/testing/games";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chooseOptional, FAMILY_NAMES, generateGame, isBetter, PLANNER_NAMES, POLICY_NAMES } from ".";
import { runPlanner } from "./planner";
import { PLANNERS } from "./planners";

/** Plans for a number of looks at the clock, so that a run does the same work on any machine. */
function work(name, game, looks, { seed = 1, ...options } = {}) {
  // Raceline does far more work between two looks than the other planners do.
  let left = name === "raceline" ? looks / 8 : looks;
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
    SUITES.standard
      .slice(0, 4)
      .reduce((sum, { game }) => sum + work(name, game, name === "raceline" ? 4000 : 2000).score, 0) / 4;
  expect(total("sample")).toBeLessThan(25);
  expect(total("stop-and-go")).toBeGreaterThan(40);
  expect(total("beam")).toBeGreaterThan(90);
  expect(total("raceline")).toBeGreaterThan(120);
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
