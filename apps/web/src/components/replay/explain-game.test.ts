import { IN_STEP_2, IN_STEP_6, TIE_TARGETS } from "@slalom/testing/tied-plans";
import { expect, test } from "vitest";
import { explainGame } from "./explain-game";

/** Each entrant is its rank, its plan and, unless that is 1, its score. We come first. */
const explain = (...entrants) =>
  explainGame(
    TIE_TARGETS,
    entrants.map(([rank, plan = null, score = 1]) => ({ rank, plan, score })),
    true,
  );

test("a tie is explained by the last step after which the scores differed", () => {
  expect(explain([1, IN_STEP_2], [2, IN_STEP_6])).toBe(
    "We won against {1} on the tie-break: both scored 1, but after step 5 we led 1 to 0.",
  );
  expect(explain([2, IN_STEP_6], [1, IN_STEP_2])).toBe(
    "We came 2nd, and lost to {1} on the tie-break: both scored 1, but after step 5 they led 1 to 0.",
  );
  expect(explain([2, IN_STEP_2], [1, IN_STEP_2])).toMatch(/level after every step, but they submitted first\.$/);
});

test("no step is named where a plan is not stored, or contradicts the result", () => {
  for (const theirs of [null, IN_STEP_6])
    expect(explain([2, IN_STEP_2], [1, theirs])).toMatch("do not show which step decided");
  expect(explain([2, IN_STEP_6, 7], [1, IN_STEP_2, 7])).toMatch("do not show which step decided");
});

test("a loss on score counts the ties that were lost too", () => {
  expect(explain([3], [1, null, 4], [2], [4])).toBe(
    "We came 3rd, and lost to {1} by 3 in score, 1 to 4, and to 1 player with the same score on the tie-break.",
  );
  expect(explain([1])).toBe("We scored 1, and no other result is stored.");
});

test("a shared rank is no tie-break", () => {
  expect(explain([1], [1])).toBe("We shared first place with {1}: both scored 1.");
  expect(explain([1, IN_STEP_2], [1, IN_STEP_2])).toBe(
    "We tied with {1}: both scored 1 and were level after every step.",
  );
});
