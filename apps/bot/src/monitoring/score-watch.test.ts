import { SUITES } from "@slalom/testing/games";
import { expect, test } from "vitest";
import { estimateEase, findCollapse } from "./score-watch";

const play = (version, games, share = 1) =>
  games.map(({ game, par }) => ({ version, score: share * par, ease: estimateEase(game) }));
const byLevel = play("", SUITES.standard).sort((a, b) => b.score / b.ease - a.score / a.ease);

test("planners as good as before are no collapse, even on the games that flatter them least", () => {
  const before = byLevel.slice(0, 1).map((game) => ({ ...game, version: "old" }));
  expect(findCollapse([...before, ...byLevel.slice(-2)])).toBeNull();
});

test("half the score is a collapse from the second game on, even on the games that flatter it most", () => {
  const before = byLevel.slice(-3).map((game) => ({ ...game, version: "old" }));
  const after = byLevel.slice(0, 2).map((game) => ({ ...game, score: game.score / 2 }));
  expect(findCollapse([...before, after[0]])).toBeUndefined();
  expect(findCollapse([...before, ...after])).toMatchObject({ before: { version: "old" } });
});

test("a second change that is no better does not hide the collapse, and one bad game is none", () => {
  const games = SUITES.standard.slice(0, 3);
  const scores = [...play("good", games), ...play("bad", games, 0.3), ...play("still bad", games, 0.3)];
  expect(findCollapse(scores).share).toBeCloseTo(0.3);
  expect(
    findCollapse([...play("old", games), ...play("new", games), ...play("new", games.slice(0, 1), 0.1)]),
  ).toBeNull();
});
