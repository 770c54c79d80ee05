// Compiles the kernel to dist/kernel.wasm. With --checked, it compiles the build that the tests run, dist/kernel-checked.wasm,
// which checks every index and assertion, and also exports what kernel/testing.ts offers.
import { existsSync, readFileSync } from "node:fs";
import asc from "assemblyscript/asc";

const CHECKED = ["kernel/testing.ts", "--outFile", "dist/kernel-checked.wasm", "--uncheckedBehavior", "never", "-O2"];
const FAST = ["--outFile", "dist/kernel.wasm", "--uncheckedBehavior", "always", "--noAssert", "--use", "abort=", "-O3"];
const ERROR_CATEGORY = 3;

const { error } = await asc.main(
  [
    "kernel/index.ts",
    ...(process.argv.includes("--checked") ? CHECKED : FAST),
    // Everything is allocated once at start-up, so there is no collector.
    ...["--enable", "simd", "--runtime", "stub", "--shrinkLevel", "0"],
    // This keeps the names of functions, which `node --cpu-prof` then shows.
    "--debug",
  ],
  {
    reportDiagnostic: ({ category, range, message }) => {
      if (category !== ERROR_CATEGORY) return;
      const file = range?.source.normalizedPath ?? "";
      const lines = (existsSync(file) ? readFileSync(file, "utf8") : "").slice(0, range?.start).split("\n");
      console.error(`packages/solver/${file}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}: error: ${message}`);
    },
  },
);
if (error) {
  console.error(`The kernel did not compile: ${error.message}`);
  process.exit(1);
}
