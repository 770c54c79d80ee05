// Bundles the command and the library into dist/, beside the planners' built files.
import { cpSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const { dependencies } = require("../../package.json");

const threads = readdirSync("src").flatMap((name) => (name.endsWith("-thread.ts") ? [`src/${name}`] : []));

rmSync("dist", { recursive: true, force: true });
await build({
  // Each `src/*-thread.ts` is the entry point of a worker thread, and becomes `dist/*-thread.js`.
  entryPoints: [{ in: "src/main.ts", out: "slalom" }, "src/library.ts", ...threads],
  entryNames: "[name]",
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
for (const name of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-bundle.js.LICENSE.txt", "LICENSE", "NOTICE"])
  cpSync(require.resolve(`swagger-ui-dist/${name}`), `dist/swagger-ui/${name}`);
cpSync("../../packages/solver/dist", "dist", { recursive: true, filter: (file) => !file.endsWith("-checked.wasm") });
