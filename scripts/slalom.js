#!/usr/bin/env node
// The `slalom` command. This file keeps to old syntax, so that it can turn away a Node that is too old.
const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major >= 24 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)) {
  import("./launch.js");
} else {
  console.error(`error: Slalom needs Node 24 or later, 22 (from 22.12) or 20 (from 20.19), not ${process.version}`);
  process.exitCode = 2;
}
