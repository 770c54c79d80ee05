#!/usr/bin/env node
// The `slalom` command, in a checkout and in an installed copy.
import { complainAboutNode } from "./node-version.js";

const complaint = complainAboutNode(process.versions.node);
if (complaint) {
  console.error(`error: ${complaint}`);
  process.exit(2);
}
import("./launch.js");
