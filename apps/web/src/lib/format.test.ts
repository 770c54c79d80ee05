import { rankPoints } from "@slalom/sim";
import { expect, test } from "vitest";
import { describeAssumedEnd, duration, formatInWins, formatScientific, ordinal, readable, signed } from "./format";

test("large numbers can be read", () => {
  expect([readable(2n ** 10_030n), readable(999_900n * 10n ** 400n)]).toEqual(["2.14 × 10³⁰¹⁹", "1 × 10⁴⁰⁶"]);
  expect([5.4e17, 407350714492478661n, 999_600, 0].map(readable)).toEqual([
    "540 quadrillion",
    "407 quadrillion",
    "1 million",
    "0",
  ]);
  expect([formatScientific(Math.log10(1073741824)), ordinal(12), ordinal(23), signed(-0.001, 2), signed(-2)]).toEqual([
    "1.07 × 10⁹",
    "12th",
    "23rd",
    "0.00",
    "−2",
  ]);
});

test("a gap is given in wins at a game's weight, and a small gap is never shown as none", () => {
  expect(formatInWins(258384310479141747n - 217225487265054900n, 719)).toBe("4.6 wins");
  expect([rankPoints(2, 1), 1n, 0n].map((gap) => formatInWins(gap, 1))).toEqual([
    "0.75 wins",
    "under 0.01 wins",
    "0 wins",
  ]);
  expect(formatInWins(rankPoints(1, 40_000), 40_000)).toBe("1.0 wins");
});

test("only the official length is called official", () => {
  expect([720, 719, null].map((endsAt) => describeAssumedEnd({ endsAt, finalGameId: null }))).toEqual([
    ", if the contest has the official 720 games",
    "",
    "",
  ]);
  expect(describeAssumedEnd({ endsAt: 720, finalGameId: 720 })).toBe("");
});

test("a duration has the units that matter", () => {
  expect([40_000, 150_000, 3_599_000, 14_380_000].map(duration)).toEqual(["40 s", "2 min", "59 min", "3 h 59 min"]);
});
