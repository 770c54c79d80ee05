import { IN_STEP_2, IN_STEP_6, NEVER, TIE_TARGETS as targets } from "@slalom/testing/tied-plans";
import { expect, test } from "vitest";
import { describeSubmissions } from "./submissions";

const submit = (plan, more) => ({ plan, answer: "accepted", isBest: false, serverScore: 1, ...more });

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
    "first plan",
    null,
    "the score, by 1",
    "nothing",
    "the tie-break",
    "not the score",
  ]);
});
