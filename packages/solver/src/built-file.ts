import { randomUUID } from "node:crypto";
import { existsSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

/** Together these files are one version of the planners. */
export const BUILT_FILES = ["planner-thread.js", "kernel.wasm", "reloadable.js"] as const;

/** The parent of `dist`. The path is right both from this source file and from a bundle that lies in `dist`. */
function findBuildFolder(): string {
  return join(dirname(fileURLToPath(import.meta.url)), "..");
}

/** The path of a file that the build writes. */
export function locateBuiltFile(
  name: (typeof BUILT_FILES)[number] | "ceiling-thread.js" | "program-thread.js" | "kernel-checked.wasm",
): string {
  return join(findBuildFolder(), "dist", name);
}

/**
 * Makes `link` point to the running build, so that another process can import `link/dist/reloadable.js`.
 * In a checkout, the build is kept until the link is removed: see "Pins" in scripts/builds.js.
 */
export function linkPlanners(link: string): void {
  if (existsSync(link)) return;
  rmSync(link, { force: true });
  symlinkSync(findBuildFolder(), link, "junction");
  try {
    if (process.env.SLALOM_BUILDER)
      symlinkSync(resolve(link), join(findBuildFolder(), `pin-link-${randomUUID()}`), "junction");
  } catch {
    // The checkout is read-only to this user. The build stays at least until its owner makes a newer one.
  }
}
