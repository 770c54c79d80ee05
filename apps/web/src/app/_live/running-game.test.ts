import { expect, test } from "vitest";
import { findRunningId } from "./running-game";

test("the clock counts on from the last game seen, once the next game is overdue", () => {
  const times = [-500, 20_500, 22_000, 205_000, Infinity];
  expect(times.map((time) => findRunningId(77, time, 1))).toEqual([77, 77, 78, 87, 77]);
});
