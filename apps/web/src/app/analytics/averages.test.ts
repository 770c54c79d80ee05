import { weighByRankPoints } from "@slalom/api/debrief";
import { expect, test } from "vitest";
import { average, splitByPlanner } from "./averages";

const game = (gameId, rank, version) => ({ gameId, rank, score: rank, planner: rank && "raceline", version });
const games = [game(30, 2, "a"), game(31, null), game(32, 2, "a"), game(33, 9, "b")];

test("a game weighs what its rank points do", () => {
  const weighting = { weigh: weighByRankPoints(33) };
  expect(average([games[0], games[3]], weighting, ({ rank }) => rank)).toBeCloseTo((2 + 2 * 9) / 3, 9);
});

test("a new version of a planner starts a period", () => {
  expect(splitByPlanner(games).map(({ label, games }) => [label, games.length])).toEqual([
    ["raceline a", 2],
    ["raceline b", 1],
  ]);
});
