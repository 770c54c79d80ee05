import { SaxesParser } from "saxes";
import { expect, test } from "vitest";
import { drawFlight } from "./flight-picture";

/** From rest and with the angle 0, the mass is at x = 0.5 after one step, and at x = 2 after two. */
const GAME = {
  radius: 0.01,
  required: [
    { x: 2, y: 0 },
    { x: 0, y: 9 },
  ],
  optional: [{ x: 0.5, y: 0 }],
};

test.each([
  [[0, 0, 1], 2],
  [[], 0],
])("the picture of %j is valid, and ends with the score %i", (plan, score) => {
  const svg = drawFlight(GAME, plan);
  const animations = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ attributes }) => attributes.keyTimes && animations.push(attributes));
  parser.write(svg).close();

  expect(svg).toContain(`opacity="1">Score ${score}<`);
  // A browser ignores an animation whose times do not rise from 0 to 1, one for each value.
  for (const { keyTimes, values } of animations) {
    const times = keyTimes.split(";").map(Number);
    expect([times[0], times.at(-1), times.length]).toEqual([0, 1, values.split(";").length]);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
  }
  expect(animations.find(({ type }) => type === "translate").values.includes(";44,0;")).toBe(score > 0);
});
