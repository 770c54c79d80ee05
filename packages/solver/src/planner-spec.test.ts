import { InputError } from "@slalom/runtime";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PLANNER_NAMES } from "./names";
import { formatPlanner, listSettings, parsePlanner } from "./planner-spec";

test.each([
  ["raceline", { kind: "built-in", planner: "raceline", settings: {} }],
  ["raceline: width = 16.5 ,seed=2", { kind: "built-in", planner: "raceline", settings: { width: 16, seed: 2 } }],
  ["text:./mine a:b=1", { kind: "program", input: "text", command: "./mine a:b=1" }],
])("%s names a planner", (text, spec) => {
  expect(parsePlanner(text)).toEqual(spec);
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
  expect(() => parsePlanner(text)).toThrow(cause);
});

test("every declared setting is accepted at both ends of its range", () => {
  for (const planner of PLANNER_NAMES)
    for (const [name, { min, max }] of listSettings(planner))
      for (const value of [min, max]) expect(parsePlanner(`${planner}:${name}=${value}`).settings[name]).toBe(value);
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
        spec = parsePlanner(text);
      } catch (error) {
        return error instanceof InputError;
      }
      expect(parsePlanner(formatPlanner(spec))).toEqual(spec);
    }),
    { numRuns: 2000 },
  );
});
