// Bundles the command and the library into dist/, beside the planners' built files.
import { cpSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { bundle } from "../../scripts/bundle.js";

const require = createRequire(import.meta.url);
rmSync("dist", { recursive: true, force: true });
await bundle({
  // The bot starts each of its entries as a thread or a process.
  entryPoints: [{ in: "src/main.ts", out: "slalom" }, "src/library.ts", "../bot/src/entries/*.ts"],
  entryNames: "[name]",
  outdir: "dist",
  splitting: true,
  // An installed copy has the root's dependencies. Everything else goes into the bundle, and so does zod, which is
  // slow to load file by file. It is a dependency only for the library's types.
  external: Object.keys(require("../../package.json").dependencies).filter((name) => name !== "zod"),
});
for (const name of ["swagger-ui.css", "swagger-ui-bundle.js", "swagger-ui-bundle.js.LICENSE.txt", "LICENSE", "NOTICE"])
  cpSync(require.resolve(`swagger-ui-dist/${name}`), `dist/swagger-ui/${name}`);
cpSync("../../packages/solver/dist", "dist", { recursive: true, filter: (file) => !file.endsWith("-checked.wasm") });
