// Bundles the command and the library into dist/, beside the planners' built files.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { bundle } from "../../scripts/bundle.js";

const require = createRequire(import.meta.url);

// An installed copy has the root's dependencies. Everything else goes into the bundle, and so does zod, which is slow to
// load file by file. It is a dependency only for the library's types.
const external = Object.keys(require("../../package.json").dependencies).filter((name) => name !== "zod");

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

/**
 * To `import` a CommonJS package, Node first starts a parser that looks for its exports. `require` needs no such step.
 * @type {import("esbuild").Plugin}
 */
const requireSqlite = {
  name: "require SQLite",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^libsql$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "required" } : undefined,
    );
    onLoad({ filter: /./, namespace: "required" }, () => ({ contents: 'export default require("libsql");' }));
  },
};

/**
 * The tables of the Asian encodings take half a megabyte. As files of their own, they are read only when a text needs them.
 * @type {import("esbuild").Plugin}
 */
const copyEncodingTables = {
  name: "copy the encoding tables",
  setup: ({ onLoad }) =>
    onLoad({ filter: /iconv-lite.encodings.tables./ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: "copy",
    })),
};

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await bundle({
  // The bot starts each of its entries as a thread or a process.
  entryPoints: [{ in: "src/main.ts", out: "slalom" }, "src/library.ts", "../bot/src/entries/*.ts"],
  entryNames: "[name]",
  outdir: "dist",
  splitting: true,
  external,
  plugins: [unpackQueryCompiler, requireSqlite, copyEncodingTables],
});
for (const name of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-bundle.js.LICENSE.txt", "LICENSE", "NOTICE"])
  cpSync(require.resolve(`swagger-ui-dist/${name}`), `dist/swagger-ui/${name}`);
cpSync("../../packages/solver/dist", "dist", { recursive: true, filter: (file) => !file.endsWith("-checked.wasm") });
