import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { BUILT_FILES, locateBuiltFile } from "./built-file";

let version: string | undefined;

/** A hash of the built planners. It is stored with every plan, and changes by itself whenever a planner does. */
export function solverVersion(): string {
  version ??= createHash("sha256")
    .update(Buffer.concat(BUILT_FILES.map((name) => readFileSync(locateBuiltFile(name)))))
    .digest("hex")
    .slice(0, 8);
  return version;
}
