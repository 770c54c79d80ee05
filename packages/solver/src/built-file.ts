import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** Together these files are one version of the planners. */
export const BUILT_FILES = ["planner-thread.js", "kernel.wasm", "reloadable.js"] as const;

/** The path of a file that the build writes. It is right both from this source file and from a bundle in `dist`. */
export function locateBuiltFile(
  name: (typeof BUILT_FILES)[number] | "ceiling-thread.js" | "program-thread.js" | "kernel-checked.wasm",
): string {
  return join(dirname(fileURLToPath(import.meta.url)), "..", "dist", name);
}
