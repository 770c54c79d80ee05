import fc from "fast-check";
import { expect, test } from "vitest";
import { distance, generateRequired, makeRandom } from ".";

test("required targets keep the published constraints", () => {
  fc.assert(
    fc.property(fc.integer(), (seed) => {
      const targets = generateRequired(makeRandom(seed));
      const bearings = targets.slice(0, 9).map(({ x, y }) => Math.atan2(y, x));
      expect(targets).toHaveLength(10);
      expect(bearings).toEqual(bearings.toSorted((a, b) => a - b));
      expect(new Set(bearings.map((bearing) => Math.floor(bearing / (Math.PI / 4)))).size).toBe(8);
      expect(Math.hypot(targets[9].x, targets[9].y)).toBeLessThan(0.5);
      targets.forEach((target, i) => {
        expect(Math.max(Math.abs(target.x), Math.abs(target.y))).toBeLessThan(10);
        for (const other of targets.slice(0, i)) expect(distance(target, other)).toBeGreaterThanOrEqual(2);
      });
    }),
  );
});

test("a seed repeats, and neighbouring seeds and keys give unrelated draws", () => {
  expect(generateRequired(makeRandom(7, 1))).toEqual(generateRequired(makeRandom(7, 1)));
  for (const stream of [(i) => makeRandom(i), (i) => makeRandom(1, i)]) {
    const tenths = Array.from({ length: 200 }, (_, i) => Math.floor(stream(i)() * 10));
    expect(new Set(tenths).size).toBe(10);
  }
});
