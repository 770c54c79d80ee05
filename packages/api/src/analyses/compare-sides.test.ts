import { expect, test } from "vitest";
import { joinSides, listGames, nameEach } from "./compare-sides";

/** `scores` has each game's score by its key. */
function makeSide(id, scores, more) {
  const games = Object.entries(scores).map(([key, score], index) => {
    return { index, key, name: key, seed: 1, par: 9, trials: [{ score, pointSteps: Array(score).fill(1) }] };
  });
  const run = { id, kind: "bench", sides: ["sample"], setups: [{ seconds: id }], settings: {}, isFinished: true };
  return { run: { ...run, games, ...more }, side: 0 };
}

test("sides of two runs meet in the games that both played, and each keeps its own setup", () => {
  const a = makeSide(1, { x: 3, y: 1, z: 2 }, { setups: [], settings: { margin: 1 } });
  const b = makeSide(2, { y: 2, x: 1 }, { isFinished: false });
  const run = joinSides(a, b);
  expect(run).toMatchObject({ kind: "compare", isFinished: false, setups: [{ seconds: null }, { seconds: 2 }] });
  expect(run.settings).toEqual({});
  expect(nameEach([a, b])).toEqual(["sample (run 1)", "sample (run 2)"]);
  expect(listGames(run)).toMatchObject([
    { name: "x", other: 1, outcome: "won" },
    { name: "y", other: 2, outcome: "lost" },
    { name: "z", other: null, outcome: null },
  ]);
});

test("a side stands against par where the other has played none of its games", () => {
  const run = joinSides(makeSide(1, { x: 3 }), makeSide(2, { y: 2 }));
  expect(run.kind).toBe("bench");
  expect(listGames(run)).toMatchObject([{ score: 3, other: 9, outcome: null }]);
});
