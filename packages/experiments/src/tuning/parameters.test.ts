import { InputError } from "@slalom/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatParameter, fromPosition, includesValue, parseParameter } from "./parameters";

test.each([
  ["depth=0..1", { kind: "range", min: 0, max: 1, isWhole: false, isLog: false }],
  ["depth=-1.5..-.5", { min: -1.5, max: -0.5 }],
  ["depth=0..1:int", { isWhole: true }],
  ["depth=1e-6..1E3:log", { min: 1e-6, max: 1000, isLog: true }],
  ["depth=16..256:int:log", { isWhole: true, isLog: true }],
  ["depth=a, 2,007,1.50,a", { kind: "list", values: ["a", 2, "007", "1.50"] }],
  ["depth=../a.txt,../../b.txt", { values: ["../a.txt", "../../b.txt"] }],
])("%s is read", (text, parameter) => {
  expect(parseParameter(text)).toMatchObject({ name: "depth", ...parameter });
});

test.each([
  ["depth", "must be NAME=..."],
  ["__proto__=1,2", "must be NAME=..."],
  ["depth=a\nb", "on one line"],
  ["depth=", "empty value"],
  ["depth=1..0", "from a lower number"],
  ["depth=0..1:log", "start above 0"],
  ["depth=0.5..2:int", "whole numbers at its ends"],
  ["depth=0..1:float", 'not ":float"'],
  ["depth=0..1e999", "within ±1e15"],
  ["depth=0..x", "is not a range"],
  ["depth=0...5", "is not a range"],
  ["depth=1..3,7", "is not a range"],
])("%j is refused with its cause", (text, cause) => {
  expect(() => parseParameter(text)).toThrow(cause);
});

test("any text is refused as input, or is a parameter that reads back and holds every value drawn from it", () => {
  const number = fc.constantFrom("0", "-0", "1", "-3", "7", ".1", "0.1000001", "1e-300", "1e15", "a", "");
  const text = fc.tuple(number, fc.constantFrom("..", ","), number, fc.constantFrom("", ":int", ":log", ":log:int"));
  fc.assert(
    fc.property(text, fc.double({ min: 0, max: 1, noNaN: true }), (parts, position) => {
      let parameter;
      try {
        parameter = parseParameter(`x=${parts.join("")}`);
      } catch (error) {
        return error instanceof InputError;
      }
      expect(formatParameter(parseParameter(formatParameter(parameter)))).toBe(formatParameter(parameter));
      return includesValue(parameter, fromPosition(parameter, position));
    }),
    { numRuns: 2000 },
  );
});

test("values have few digits, and the middle of a logarithmic range is the geometric mean", () => {
  expect(fromPosition(parseParameter("x=0..1"), 1 / 3)).toBe(0.333);
  expect(fromPosition(parseParameter("x=0.001..10:log"), 0.5)).toBe(0.1);
  expect([0, 0.49, 0.51, 1].map((position) => fromPosition(parseParameter("x=0..1:int"), position))).toEqual([
    0, 0, 1, 1,
  ]);
});
