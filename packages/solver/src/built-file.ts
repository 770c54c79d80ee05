import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Together these are one version of the planners. */
export const BUILT_FILES = ["planner-thread.js", "kernel.wasm", "reloadable.js"] as const;

/** A file that the build writes. `../dist` is right both from this source file and from a bundle that is in a `dist`. */
export function builtFile(name: (typeof BUILT_FILES)[number] | "ceiling-thread.js"): string {
  return join(dirname(fileURLToPath(import.meta.url)), "..", "dist", name);
}
