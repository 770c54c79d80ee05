// Bundles the command and the library into dist/, beside the planners' built files.
import { cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const { dependencies } = createRequire(import.meta.url)("../../package.json");

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { slalom: "src/main.ts", library: "src/library.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  platform: "node",
  target: "node20",
  format: "esm",
  // The root's dependencies are what an installed copy has. Everything else goes into the bundle.
  external: Object.keys(dependencies),
  // jsonc-parser's main file cannot be bundled.
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
});
cpSync("../../packages/solver/dist", "dist", { recursive: true });
