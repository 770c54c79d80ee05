// `npm run benchmark -- NAME [ARGUMENTS]` bundles and runs benchmarks/NAME.bench.ts.
import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundle } from "../scripts/bundle.js";
import { fail, ROOT } from "../scripts/tools.js";

const names = readdirSync(import.meta.dirname).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);
const [name = ""] = process.argv.splice(2, 1);
if (!names.includes(name)) fail(`name a benchmark: ${names.join(", ")}`);

const outfile = join(import.meta.dirname, "dist", `${name}.js`);
await bundle({
  entryPoints: [join(import.meta.dirname, `${name}.bench.ts`)],
  outfile,
  external: ["playwright-core", "@prisma/client"],
});
// The planners look for their built files beside the bundle.
cpSync(join(ROOT, "packages", "solver", "dist"), join(import.meta.dirname, "dist"), { recursive: true });
await import(pathToFileURL(outfile).href);
