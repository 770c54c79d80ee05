import { spawnSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "@slalom/testing/scratch";
import { expect, test } from "vitest";

const folder = scratch();
cpSync("scripts/slalom.js", join(folder, "slalom.js"));
writeFileSync(join(folder, "launch.js"), 'console.log("launched");');

test.each([
  ["18.20.4", false],
  ["20.18.0", false],
  ["20.19.0", true],
  ["21.7.0", false],
  ["22.12.0", true],
  ["23.11.0", false],
  ["24.0.0", true],
  ["26.1.0", true],
])("Node %s runs Slalom: %s", (value, runs) => {
  const script = `Object.defineProperty(process.versions, "node", { value: "${value}" }); require("./slalom.js")`;
  expect(spawnSync(process.execPath, ["-e", script], { cwd: folder, encoding: "utf8" })).toMatchObject(
    runs ? { status: 0, stdout: "launched\n" } : { status: 2, stderr: expect.stringContaining("Slalom needs Node") },
  );
});
