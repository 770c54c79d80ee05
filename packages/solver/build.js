// Bundles the threads and the reloadable module into dist/. The kernel is a Turbo task of its own.
import { build } from "esbuild";

await build({
  entryPoints: ["src/planner-thread.ts", "src/ceiling-thread.ts", "src/reloadable.ts"],
  outdir: "dist",
  bundle: true,
  platform: "node",
  format: "esm",
});
