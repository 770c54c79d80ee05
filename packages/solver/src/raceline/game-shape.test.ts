import fc from "fast-check";
import { expect, test } from "vitest";
import { GameShape } from "./game-shape";

test("a game's cost, and the regret of each lap start, are those that trying every shape finds", () => {
  const costs = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(costs, costs, fc.integer({ min: 1, max: 12 }), (laps, endings, goal) => {
      const lapCosts = [Infinity, Infinity, ...laps.slice(1)];
      const endingCosts = [Infinity, ...endings.toSorted((a, b) => a - b)];
      const listGames = (wanted) => [
        ...(wanted <= 3 ? [{ cost: endingCosts[wanted], starts: [wanted] }] : []),
        ...[2, 3].flatMap((points) =>
          points < wanted
            ? listGames(wanted - points).map((rest) => ({
                cost: rest.cost + lapCosts[points],
                starts: [wanted, ...rest.starts],
              }))
            : [],
        ),
      ];
      const findLeast = (wanted) =>
        Math.min(...listGames(goal).flatMap(({ cost, starts }) => (starts.includes(wanted) ? cost : [])));
      const shape = new GameShape(lapCosts, endingCosts);
      expect(shape.getCost(goal)).toBe(findLeast(goal));
      for (let wanted = 1; wanted <= goal; wanted++)
        expect(shape.measureRegret(goal, wanted)).toBe(findLeast(wanted) - findLeast(goal));
    }),
    { numRuns: 30 },
  );
});
