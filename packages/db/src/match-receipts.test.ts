import fc from "fast-check";
import { expect, test } from "vitest";
import { matchReceipts } from "./match-receipts";

const sent = (sentTime, score, answer = "accepted") => ({
  sentTime,
  score,
  answer,
  answerTime: null,
  isRevealed: true,
  serverScore: answer === "accepted" ? score : null,
});

test("each accepted plan gets its own receipt, however far its time is off, among receipts of another sender", () => {
  const step = fc.record({
    gap: fc.integer({ min: 1, max: 3000 }),
    error: fc.integer({ min: 0, max: 30_000 }),
    isOurs: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      let time = 0;
      const receipts = steps.map(({ gap }, score) => {
        time += gap;
        return { time, score };
      });
      const owners = steps.map(({ error, isOurs }, i) => (isOurs ? sent(receipts[i].time - error, i) : undefined));
      expect(matchReceipts(owners.filter(Boolean), receipts)).toEqual(owners);
    }),
  );
});

test("a plan that was cut off by a crash takes no receipt from the accepted plan after it", () => {
  const cutOff = sent(9000, 90, "pending");
  const accepted = sent(2000, 90);
  const receipts = [9010, 11_000].map((time) => ({ time, score: 90 }));
  expect(matchReceipts([cutOff, accepted], receipts)).toEqual([cutOff, accepted]);
  expect(matchReceipts([cutOff, accepted], receipts.slice(1))).toEqual([accepted]);
});

test("a plan that the limiter held behind another bot's equal plan gets the later receipt", () => {
  const held = { ...sent(9000, 90), answerTime: 10_004 };
  expect(
    matchReceipts(
      [held],
      [9001, 10_001].map((time) => ({ time, score: 90 })),
    ),
  ).toEqual([undefined, held]);
});

test("a failed plan takes no receipt with another score, and none at all if the limiter turned it away", () => {
  const receipts = [{ time: 9010, score: 90 }];
  expect(matchReceipts([sent(9000, 80, "failed")], receipts)).toEqual([undefined]);
  expect(matchReceipts([{ ...sent(9000, 90, "failed"), answerTime: 9020 }], receipts)).toEqual([undefined]);
});

test("a receipt that fits neither a plan's time nor its score is another sender's", () => {
  expect(matchReceipts([sent(9000, 90)], [{ time: 17_000, score: 80 }])).toEqual([undefined]);
});
