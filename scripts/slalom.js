#!/usr/bin/env node
// The `slalom` command, in a checkout and in an installed copy.
import { checkNodeVersion } from "./node-version.js";

const complaint = checkNodeVersion(process.versions.node);
if (complaint) {
  console.error(`error: ${complaint}`);
  process.exit(2);
}
import("./launch.js");
