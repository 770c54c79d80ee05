import { readFileSync } from "node:fs";
import { join } from "node:path";
import { contestData } from "@slalom/testing/optional-parts";
import fc from "fast-check";
import { expect, test } from "vitest";
import { computeStandings, rankGame, rankPoints } from ".";

test.each([
  [1, 1, 1073741824n],
  [2, 30, 805306368n],
  [1, 31, 2147483648n],
  [16, 1, 14348907n],
  [17, 1, 13452100n],
  [1, 720, 9007199254740992n],
])("rank %i in game %i earns %i", (rank, gameId, points) => {
  expect(rankPoints(rank, gameId)).toBe(points);
});

test("a rank of 0 is refused", () => {
  expect(() => rankPoints(0, 1)).toThrow("not 0");
});

test("a game goes to the score, then the earlier last point, then the earlier submission", () => {
  const ranked = rankGame([
    { player: "late point", scores: [1, 1, 2], submittedAt: 1 },
    { player: "late entry", scores: [0, 2, 2], submittedAt: 3 },
    { player: "early entry", scores: [0, 2, 2], submittedAt: 2 },
    { player: "winner", scores: [0, 0, 3], submittedAt: 4 },
    { player: "winner", scores: [0, 0, 0], submittedAt: 5 },
  ]);
  expect(ranked.map((entry) => [entry.player, entry.submittedAt])).toEqual([
    ["winner", 4],
    ["early entry", 2],
    ["late entry", 3],
    ["late point", 1],
  ]);
});

test("equal totals go to the later last game, then the better rank in it", () => {
  const results = [
    { gameId: 1, player: "a", rank: 1 },
    { gameId: 2, player: "a", rank: 2 },
    { gameId: 1, player: "b", rank: 2 },
    { gameId: 2, player: "b", rank: 1 },
    { gameId: 3, player: "c", rank: 1 },
    { gameId: 4, player: "c", rank: 2 },
  ];
  expect(computeStandings(results).map((standing) => standing.player)).toEqual(["c", "b", "a"]);
});

test("standings do not depend on the order of the games", () => {
  const game = fc.tuple(fc.integer({ min: 1, max: 720 }), fc.shuffledSubarray([..."abcdef"]));
  fc.assert(
    fc.property(fc.uniqueArray(game, { selector: ([id]) => id }), (games) => {
      const results = games.flatMap(([gameId, players]) =>
        players.map((player, i) => ({ gameId, player, rank: i + 1 })),
      );
      expect(computeStandings(results.slice(3), computeStandings(results.slice(0, 3)))).toEqual(
        computeStandings(results.toReversed()),
      );
    }),
  );
});

test.skipIf(!contestData)("the real contest's results give its published standings", () => {
  const rows = (name) =>
    readFileSync(join(contestData, name), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((line) => line.split("\t"));
  const standings = computeStandings(
    rows("ranking.tsv").map(([gameId, rank, player]) => ({ gameId: Number(gameId), rank: Number(rank), player })),
  );
  expect(standings).toHaveLength(79);
  expect(standings.map(({ place, player, total }) => [`${place}`, player, `${total}`])).toEqual(rows("result.tsv"));
});
