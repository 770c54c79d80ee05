import { expect, test } from "vitest";
import { getRivalStyle } from "./colours";

/** The hue in degrees, or NaN for a grey. */
function computeHue(hex) {
  const [r, g, b] = hex.match(/\w\w/g).map((digits) => Number.parseInt(digits, 16));
  return r === g && g === b ? Number.NaN : (Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b) * 180) / Math.PI;
}

test.each([
  ["light", 0],
  ["dark", -1],
])("the hues of the first six rivals are far apart in the %s theme", (_, theme) => {
  const hues = Array.from({ length: 6 }, (_, i) => computeHue(getRivalStyle(i).colour.match(/#\w+/g).at(theme)));
  const gaps = hues.flatMap((hue, i) => hues.slice(0, i).map((other) => Math.abs(hue - other)));
  expect(gaps.filter((gap) => Math.min(gap, 360 - gap) < 25)).toEqual([]);
});
