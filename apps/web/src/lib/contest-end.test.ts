import { expect, test } from "vitest";
import { hasEnded } from "./contest-end";

const MINUTE = 60_000;

test.each([
  ["at its usual speed", { lastGameId: 691, endsAt: 720, timeScale: 1 }, 10 * MINUTE],
  ["at ten times that speed", { lastGameId: 691, endsAt: 720, timeScale: 0.1 }, MINUTE],
  ["with no known end", { lastGameId: 900, endsAt: null, timeScale: 1 }, 721 * 20_000],
  ["that the bot never joined", undefined, 721 * 20_000],
])("an abandoned contest %s ends by the clock", (_, contest, lasts) => {
  expect([0, lasts - 1, lasts + 1].map((absentMs) => hasEnded(contest, absentMs))).toEqual([false, false, true]);
});

test("a contest whose last game the bot has seen has ended", () => {
  expect(hasEnded({ lastGameId: 720, endsAt: 720, timeScale: 1 }, 0)).toBe(true);
});
