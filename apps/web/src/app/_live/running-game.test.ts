import { expect, test } from "vitest";
import { findMoment } from "./running-game";

test("the clock counts on from the last game seen, once the next game is overdue", () => {
  const findRunningId = (source, time) =>
    findMoment({ source, timeScale: 1 }, { gameId: 77, startAt: 1000 }, 1000 + time).runningId;
  expect([-500, 20_500, 22_000, 205_000].map((time) => findRunningId("live", time))).toEqual([77, 77, 78, 87]);
  expect(
    findMoment({ source: "live", isPractice: true, timeScale: 1 }, { gameId: 77, startAt: 1 }, 1e6).runningId,
  ).toBe(77);
  expect(findRunningId("simulated", 205_000)).toBe(77);
});
