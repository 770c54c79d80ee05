import { computeStandings } from "@slalom/sim";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findHorizon, projectOutlook } from "./outlook";

const toResults = (orders) =>
  orders.flatMap((order, i) => [...order].map((player, j) => ({ gameId: i + 1, player, rank: j + 1, score: 9 - j })));

function project(results, us, horizon) {
  const { gameId } = results.at(-1);
  const firstGames = new Map(results.toReversed().map((result) => [result.player, result.gameId]));
  const recent = results.filter((result) => result.gameId > gameId - 40);
  return projectOutlook({ gameId, standings: computeStandings(results) }, recent, us, horizon, firstGames);
}

/** Three players who take the same ranks in every game. */
function projectSteady(gameId, us) {
  const results = Array.from({ length: gameId }, (_, i) =>
    Object.entries({ first: 1, second: 2, last: 40 }).map(([player, rank]) => ({
      gameId: i + 1,
      player,
      rank,
      score: 1,
    })),
  );
  return project(results.flat(), us, findHorizon(gameId, gameId <= 720 ? 720 : null));
}

test("the last 30 games are half the contest, and a steady leader is not yet safe", () => {
  const { pointsLeft, pointsPast, prospects, needed } = projectSteady(690, "first");
  expect(pointsLeft).toBe(30n * 2n ** 53n);
  expect(Number(pointsPast) / Number(pointsLeft)).toBeCloseTo(1, 6);
  expect(prospects.map(({ canPass }) => canPass)).toEqual([false, true, true]);
  // Coming second from here on would give away a hair more than the lead.
  expect(needed).toEqual({ onForm: 1, forCertain: 1 });
});

test("an outlook never contradicts itself", () => {
  const games = fc.array(fc.shuffledSubarray([..."abcde"], { minLength: 1 }), {
    minLength: 1,
    maxLength: 40,
    size: "max",
  });
  const order = (rank) => (rank === "any" ? Infinity : rank === "none" ? 0 : rank);
  fc.assert(
    fc.property(games, fc.integer({ min: 1, max: 70 }), (orders, gamesLeft) => {
      const { ours, needed, prospects } = project(toResults(orders), orders[0][0], orders.length + gamesLeft);
      for (const { place } of ours.chances) expect(place >= ours.places[0] && place <= ours.places[1]).toBe(true);
      expect(ours.chances.reduce((sum, { chance }) => sum + chance, 0)).toBeCloseTo(1, 9);
      expect(prospects.reduce((sum, { chanceOfFirst }) => sum + chanceOfFirst, 0)).toBeCloseTo(1, 9);
      expect(order(needed.onForm)).toBeGreaterThanOrEqual(order(needed.forCertain));
    }),
    { numRuns: 40 },
  );
});

test("after game 10 nothing is out of reach", () => {
  expect(projectSteady(10, "last")).toMatchObject({
    needed: { onForm: 1 },
    ours: { places: [1, 3], next: { isInOurHands: true } },
  });
});

test("near the end, the contest is settled either way", () => {
  expect(projectSteady(715, "first")).toMatchObject({
    needed: { onForm: "any", forCertain: "any" },
    prospects: Array(3).fill({ canPass: false }),
  });
  expect(projectSteady(715, "second").needed).toEqual({ onForm: "none", forCertain: "none" });
  expect(projectSteady(720, "second")).toMatchObject({ gamesLeft: 0, needed: null });
});

test("the only player so far is not certain to win by missing every game", () => {
  expect(project(toResults(["u", "u"]), "u", 720).needed.forCertain).toBe(1);
});

test("past game 720 the outlook is for one more doubling, also where totals are too large for a double", () => {
  const { gamesLeft, needed, ours } = projectSteady(31_020, "first");
  expect([gamesLeft, needed.forCertain, ours.places]).toEqual([30, 1, [1, 3]]);
});

test("a forecast is supported only for the last 30 games, and only after 30 games", () => {
  const isSupported = (gameId) => projectSteady(gameId, "first").isForecastSupported;
  expect([10, 430, 689, 690, 719, 720].map(isSupported)).toEqual([false, false, false, true, true, false]);
  expect(project(toResults(["ab", "ab"]), "a", 10).isForecastSupported).toBe(false);
});

test("games before a player joined are not their form, but games missed since then are", () => {
  const findOurs = ({ prospects }) => prospects.find(({ player }) => player === "u");
  const late = project(toResults(["ab", "uab", "uab", "uab"]), "u", 720);
  expect(findOurs(late)).toMatchObject({ place: 2, chanceOfFirst: 1 });
  expect(late.ours.next).toMatchObject({ player: "a", extraScore: 0 });

  const absent = project(toResults(["uab", "ab", "uab", "uab"]), "u", 720);
  expect(findOurs(absent).chanceOfFirst).toBeLessThan(0.5);
});
