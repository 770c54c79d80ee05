import { expect, test } from "vitest";
import { checkNodeVersion } from "../scripts/node-version.js";

test.each([
  ["18.20.4", true],
  ["20.18.0", true],
  ["20.19.0", false],
  ["21.7.0", true],
  ["22.12.0", false],
  ["23.11.0", true],
  ["24.0.0", false],
])("Node %s is too old: %s", (version, isTooOld) => {
  expect(checkNodeVersion(version) !== undefined).toBe(isTooOld);
});
