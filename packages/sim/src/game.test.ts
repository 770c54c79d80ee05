import { expect, test } from "vitest";
import { groupTargets, nameOfTarget } from "./game";

test("a target shares the label of the earliest group whose first target is near, so a chain of targets is split", () => {
  const at = (x) => ({ x, y: 0 });
  const game = { radius: 0.01, required: [at(2), at(5)], optional: [at(5.2), at(2.6), at(3.2)] };
  const names = groupTargets(game, 1).map((group) => group.map(({ kind, index }) => nameOfTarget(kind, index)).join());
  expect(names).toEqual(["1,b", "2,a", "c"]);
});
