import { InputError } from "@slalom/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PLANNER_NAMES } from "./names";
import { listSettings, normalisePlanner, parseBuiltInPlanner, parseProgram } from "./planner-spec";

const parse = (text) => parseProgram(text) ?? parseBuiltInPlanner(text);

test.each([
  ["raceline", { planner: "raceline", settings: {} }],
  ["raceline: width = 16.5 ,seed=2", { planner: "raceline", settings: { width: 16, seed: 2 } }],
  ["text:./mine a:b=1", { input: "text", command: "./mine a:b=1" }],
])("%s names a planner", (text, spec) => {
  expect(parse(text)).toEqual(spec);
});

test.each([
  ["racing", 'there is no planner "racing"'],
  ["beam:greed=1", 'beam has no setting "greed": it has seed, width'],
  ["raceline:ties=20", 'raceline has no setting "ties"'],
  ["beam:constructor=1", 'no setting "constructor"'],
  ["beam:width=0", "from 1 to 2048"],
  ["beam:width", 'not ""'],
  ["beam:width=1=2", 'not "1=2"'],
  ["cmd: ", "needs a command"],
])("%s is refused with its cause", (text, cause) => {
  expect(() => normalisePlanner(text)).toThrow(cause);
});

test("every declared setting is accepted at both ends of its range", () => {
  for (const planner of PLANNER_NAMES)
    for (const [name, { min, max }] of listSettings(planner))
      for (const value of [min, max]) expect(parse(`${planner}:${name}=${value}`).settings[name]).toBe(value);
});

test("any text is either refused as input, or read back from its standard form", () => {
  const word = fc.constantFrom(
    ...PLANNER_NAMES,
    "cmd:",
    ":",
    ":width=",
    ",seed=",
    "=",
    ",",
    " ",
    "1",
    "7.5",
    "e9",
    "-",
  );
  fc.assert(
    fc.property(fc.string({ unit: word, maxLength: 5 }), (text) => {
      let spec;
      try {
        spec = parse(text);
      } catch (error) {
        return error instanceof InputError;
      }
      expect(parse(normalisePlanner(text))).toEqual(spec);
    }),
    { numRuns: 2000 },
  );
});
