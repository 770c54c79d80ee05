import { SUITES } from "@slalom/testing/games";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findCeiling } from "./find-ceiling";
import { LegWeights } from "./leg-weights";

test("even weights price the plain spline", () => {
  const { mean, alpha, beta, gamma } = new LegWeights();
  expect([mean, alpha, beta, gamma]).toEqual([0.25, 1, 0.5, 1].map((value) => expect.closeTo(value, 12)));
});

test("whatever the weights, no real flight along a line takes less time than its price", () => {
  const number = (min, max) => fc.double({ min, max, noNaN: true });
  const lists = (min, max) => fc.array(number(min, max), { minLength: 10, maxLength: 10 });
  fc.assert(
    fc.property(lists(0.05, 3.5), lists(-1, 1), number(0.1, 1), number(-3, 3), (factors, thrusts, dt, start) => {
      const weights = new LegWeights();
      weights.scale((slice) => factors[slice]);
      let [position, velocity] = [0, start];
      for (const thrust of thrusts)
        [position, velocity] = [position + (velocity + (thrust * dt) / 2) * dt, velocity + thrust * dt];
      const [time, { mean, alpha, beta, gamma }] = [10 * dt, weights];
      const [a, b] = [start - position / time, velocity - position / time];
      expect((1 - mean) * time + (alpha * a * a + 2 * beta * a * b + gamma * b * b) / time).toBeLessThanOrEqual(
        time + 1e-9,
      );
    }),
  );
});

test("the ceiling is a little above par", async () => {
  const { game, par } = SUITES.standard.find(({ game }) => game.optional.length === 5) ?? SUITES.standard.at(-1);
  const { ceiling } = await findCeiling(game);
  expect(ceiling).toBeGreaterThanOrEqual(par);
  expect(ceiling).toBeLessThan(1.05 * par);
});

test("a single target, which can be visited without end, still gets a number", async () => {
  const { ceiling } = await findCeiling({ radius: 0.01, required: [{ x: 1, y: 1 }], optional: [] });
  expect(ceiling).toBeGreaterThanOrEqual(300);
  expect(ceiling).toBeLessThanOrEqual(900);
});
