import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { locateBuiltFile } from "./built-file";
import { PLANNER_SETTINGS, POLICY_NAMES } from "./names";

/** Together these files are one version of the planners. */
export const BUILT_FILES = ["planner-thread.js", "kernel.wasm", "reloadable.js"];

/** One version of the built-in planners and policies, as plain data. */
export interface Build {
  /** A folder called `dist`, which holds the `BUILT_FILES`. */
  readonly folder: string;
  readonly version: string;
  readonly plannerSettings: typeof PLANNER_SETTINGS;
  readonly policyNames: readonly string[];
}

let version: string | undefined;

/** A hash of the built planners. It is stored with every plan, and changes by itself whenever a planner does. */
export function solverVersion(): string {
  version ??= createHash("sha256")
    .update(Buffer.concat(BUILT_FILES.map((name) => readFileSync(locateBuiltFile(name)))))
    .digest("hex")
    .slice(0, 8);
  return version;
}

/** The first call reads the disk. */
export function getOwnBuild(): Build {
  const folder = locateBuiltFile(".");
  return { folder, version: solverVersion(), plannerSettings: PLANNER_SETTINGS, policyNames: POLICY_NAMES };
}

export async function loadBuild(folder: string): Promise<Build> {
  const other: typeof import("./reloadable") = await import(pathToFileURL(join(folder, "reloadable.js")).href);
  const { PLANNER_SETTINGS: plannerSettings, POLICY_NAMES: policyNames = [] } = other;
  return { folder, version: other.solverVersion(), plannerSettings, policyNames };
}
