import { PLAN_LENGTH, TIMELINE } from "@slalom/sim";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Contest } from "./contest";

const EAST = Array(PLAN_LENGTH).fill("0");
const ON_THE_WAY_EAST = { x: "0.5", y: "0" };

test("every early plan has gained the optional target by the deadline, whenever the calls come", () => {
  const moments = fc.array(fc.double({ min: 0, max: 1, noNaN: true }));
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 100 }), moments, moments, (speed, plans, calls) => {
      const contest = new Contest({ startAt: 0, games: 2, seed: 1, timeScale: 1 / speed, period: TIMELINE.period });
      contest.submitPlan("us", 1, EAST, 0);
      const { startAt, revealAt, deadline, submissions } = contest.advance(contest.startOf(2));
      const between = (from, to, shares) =>
        shares.toSorted((a, b) => a - b).map((s) => Math.floor(from + s * (to - from - 1)));
      expect(contest.submitOptional("us", 2, ON_THE_WAY_EAST, startAt)).toBe(true);

      const early = [...between(startAt, revealAt, plans), revealAt - 1];
      const scores = early.map((now) => contest.submitPlan("us", 2, EAST, now).score);
      for (const now of [...between(revealAt, deadline, calls), deadline]) contest.advance(now);
      expect(submissions.map(({ score }) => score)).toEqual(scores.map((score) => score + 1));
    }),
  );
});
