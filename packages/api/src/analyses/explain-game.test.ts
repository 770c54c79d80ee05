import { IN_STEP_2, IN_STEP_6, NEVER, TIE_TARGETS as targets } from "@slalom/testing/tied-plans";
import { expect, test } from "vitest";
import { describeSubmissions, explainResult } from "./explain-game";

const submit = (plan, more) => ({ plan, answer: "accepted", isBest: false, serverScore: 1, ...more });
const game = (order, ours, theirs) => ({
  ...{ targets, isRevealed: true },
  results: order.map((player, i) => ({ player, rank: i + 1, score: 1 })),
  submissions: [submit(ours, { isBest: true })],
  rivalPlans: theirs ? [{ player: "rival", plan: theirs }] : [],
});

test("a tie is explained by the last step after which the scores differed", () => {
  expect(explainResult(game(["us", "rival"], IN_STEP_2, IN_STEP_6), "us")).toMatchObject({
    rival: { player: "rival", score: 1 },
    tieBreak: { step: 5, ours: 1, theirs: 0 },
  });
  expect(explainResult(game(["rival", "us"], IN_STEP_6, IN_STEP_2), "us")).toMatchObject({
    tieBreak: { step: 5, ours: 0, theirs: 1 },
    tiesLost: 1,
  });
  expect(explainResult(game(["rival", "us"], IN_STEP_2, IN_STEP_2), "us").tieBreak).toBe("level");
});

test("no step is named where a plan is not stored, or contradicts the result", () => {
  expect(explainResult(game(["rival", "us"], IN_STEP_2), "us").tieBreak).toBeNull();
  expect(explainResult(game(["rival", "us"], IN_STEP_2, IN_STEP_6), "us").tieBreak).toBeNull();
  expect(explainResult(game(["rival"], IN_STEP_2), "us")).toBeNull();
});

test("a shared rank is no tie-break, and a game in which we are nobody is explained for its winner", () => {
  const shared = game(["a", "b"], IN_STEP_2);
  shared.results[1].rank = 1;
  expect(explainResult(shared, "b")).toMatchObject({ rank: 1, rival: { player: "a", rank: 1 }, tiesLost: 0 });
  expect(explainResult(shared, null)).toMatchObject({ player: "a", rival: { player: "b" } });
});

test("each accepted submission says what it improved", () => {
  const submissions = [
    submit(NEVER),
    submit(IN_STEP_2, { answer: "refused" }),
    submit(IN_STEP_6),
    submit(IN_STEP_6),
    submit(IN_STEP_2),
    submit(null),
  ];
  expect(describeSubmissions({ targets, isRevealed: true, submissions }).map((each) => each.improvement)).toEqual([
    { of: "first-plan" },
    null,
    { of: "score", by: 1 },
    { of: "nothing" },
    { of: "tie-break" },
    { of: "unknown" },
  ]);
});
