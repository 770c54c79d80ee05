import { expect, test } from "vitest";
import { average, splitByPlanner } from "./averages";
import { weighByRankPoints } from "./debrief";

const game = (gameId, rank, version) => ({ gameId, rank, score: rank, planner: rank && "raceline", version });
const games = [game(30, 2, "a"), game(31, null), game(32, 2, "a"), game(33, 9, "b")];

test("a game weighs what its rank points do", () => {
  const weigh = weighByRankPoints(33);
  expect(average([games[0], games[3]], weigh, ({ rank }) => rank)).toBeCloseTo((2 + 2 * 9) / 3, 9);
});

const listPeriods = (...rows) =>
  splitByPlanner(
    rows.map(([planner, version, planners], i) => ({ ...game(i + 1, 1, version), planner, planners })),
  ).map(({ planners, games: { length } }) => [planners, length]);

test("a new version of a planner starts a period", () => {
  expect(splitByPlanner(games).map(({ versions, games }) => [versions.get("raceline"), games.length])).toEqual([
    ["a", 2],
    ["b", 1],
  ]);
});

test("planners side by side are one period, until one of them is changed or dropped", () => {
  const both = "beam + cmd:./mine";
  const turns = [
    ["beam", "a", both],
    ["cmd:./mine", "x", both],
    ["beam", "a", both],
  ];
  expect(listPeriods(...turns, ...turns)).toEqual([[both, 6]]);
  expect(listPeriods(...turns, ["cmd:./mine", "y", both], ["beam", "a", both], ["beam", "a", null])).toEqual([
    [both, 3],
    [both, 2],
    ["beam", 1],
  ]);
});

test("a fallback planner or a stand-in plan is no change of planner", () => {
  const own = ["cmd:./mine", "x", "cmd:./mine"];
  const fallback = ["raceline (fallback)", "a", "cmd:./mine + raceline (fallback)"];
  expect(listPeriods(own, fallback, ["fly-straight", "a", "cmd:./mine"], own)).toEqual([["cmd:./mine", 4]]);
});
