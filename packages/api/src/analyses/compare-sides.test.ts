import { expect, test } from "vitest";
import { describeFailures } from "./compare-sides";

test("a side's failures are counted by kind, among the games that it played", () => {
  const trials = ["noPlan", null, "crash", "noPlan"].map((fault) => ({ fault }));
  expect(describeFailures("beam", [...trials, undefined])).toEqual([
    "beam failed in 3 of 4 games (no plan in 2, crash in 1).",
  ]);
  expect(describeFailures("beam", [{ fault: null }])).toEqual([]);
});
