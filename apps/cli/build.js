// Bundles the command and the library into dist/, beside the planners' built files.
import { cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundle } from "../../scripts/bundle.js";

const require = createRequire(import.meta.url);

/**
 * Prisma ships its query compiler as 4 MB of base64 inside a script, which every start would have to parse and decode.
 * Prisma's client also accepts the bytes themselves, so they go into a file of their own.
 * @type {import("esbuild").Plugin}
 */
const unpackQueryCompiler = {
  name: "unpack the query compiler",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.wasm-base64\.mjs$/ }, ({ path }) => {
      writeFileSync("dist/query-compiler.wasm", require(path.replace(/mjs$/, "js")).wasm, "base64");
      const contents = `import { readFileSync } from "node:fs";
        export const wasm = readFileSync(new URL("query-compiler.wasm", import.meta.url));`;
      return { contents };
    }),
};

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await bundle({
  // Each app's entries are started as a thread or a process.
  entryPoints: [{ in: "src/main.ts", out: "slalom" }, "src/library.ts", "src/entries/*.ts", "../bot/src/entries/*.ts"],
  entryNames: "[name]",
  outdir: "dist",
  splitting: true,
  plugins: [unpackQueryCompiler],
});
for (const name of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-bundle.js.LICENSE.txt", "LICENSE", "NOTICE"])
  cpSync(require.resolve(`swagger-ui-dist/${name}`), `dist/swagger-ui/${name}`);
cpSync("../../packages/solver/dist", "dist", { recursive: true, filter: (file) => !file.endsWith("-checked.wasm") });
