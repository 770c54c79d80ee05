import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { builtFile } from "./built-file";

let version: string | undefined;

/** A hash of the built planners. It is stored with every plan, and changes by itself whenever a planner does. */
export function solverVersion(): string {
  version ??= createHash("sha256")
    .update(readFileSync(builtFile("planner-thread.js")))
    .update(readFileSync(builtFile("kernel.wasm")))
    .digest("hex")
    .slice(0, 8);
  return version;
}
