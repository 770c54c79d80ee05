// Bundles the threads and the reloadable module into dist/. The kernel is a Turbo task of its own.
import { bundle } from "../../scripts/bundle.js";

await bundle({
  entryPoints: ["src/planner-thread.ts", "src/program-thread.ts", "src/ceiling-thread.ts", "src/reloadable.ts"],
  outdir: "dist",
});
