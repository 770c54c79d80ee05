// `npm run benchmark -- NAME [ARGUMENTS]` runs one of the measurements in benchmarks/.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildCheckout } from "./builds.js";
import { fail, ROOT } from "./run.js";

const names = readdirSync(join(ROOT, "benchmarks")).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const [name = ""] = process.argv.splice(2, 1);
if (!names.includes(name)) fail(`name a benchmark: ${names.join(", ")}`);

await buildCheckout(["cli", "web"]).catch(fail);
const { build } = await import("esbuild");
const outfile = join(ROOT, "benchmarks", "dist", `${name}.js`);
await build({
  entryPoints: [join(ROOT, "benchmarks", `${name}.bench.ts`)],
  outfile,
  bundle: true,
  platform: "node",
  format: "esm",
  external: ["playwright-core", "@stdlib/*", "@prisma/client", "libsql", "undici"],
  alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
});
// The planners' built files are looked for beside the bundle.
cpSync(join(ROOT, "packages", "solver", "dist"), join(ROOT, "benchmarks", "dist"), { recursive: true });
await import(pathToFileURL(outfile).href);
