// Compiles the kernels to WebAssembly and bundles the threads and the reloadable module, all into dist/.
import asc from "assemblyscript/asc";
import { build } from "esbuild";

const { error, stderr } = await asc.main([
  "kernel/index.ts",
  ...["--outFile", "dist/kernel.wasm", "--enable", "simd", "--optimizeLevel", "3", "--shrinkLevel", "0"],
  // Everything is allocated once at start-up, so there is no collector, and indices are in range by construction.
  ...["--runtime", "stub", "--uncheckedBehavior", "always", "--noAssert", "--use", "abort="],
  // Warning 112 is about vectors that cross to the host, and none does.
  ...["--disableWarning", "112"],
]);
if (error) throw new Error(`The kernels did not compile:\n${stderr.toString()}`);

await build({
  entryPoints: ["src/planner-thread.ts", "src/ceiling-thread.ts", "src/reloadable.ts"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  format: "esm",
});
