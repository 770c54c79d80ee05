// Compiles the kernel, and bundles the threads and the reloadable module, all into dist/.
import { build } from "esbuild";
import "./build-kernel.js";

await build({
  entryPoints: ["src/planner-thread.ts", "src/ceiling-thread.ts", "src/reloadable.ts"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  format: "esm",
});
