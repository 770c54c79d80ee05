import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A file that the build writes. `../dist` is right both from this source file and from a bundle that is in a `dist`. */
export function builtFile(name: "kernel.wasm" | "planner-thread.js"): string {
  return join(dirname(fileURLToPath(import.meta.url)), "..", "dist", name);
}
