// How every workspace calls esbuild.
import { relative } from "node:path";
import { build } from "esbuild";
import { ROOT } from "./tools.js";

// A bundle takes a second, of which esbuild would spend a quarter on collecting garbage.
process.env.GOGC = "off";

/** Bundled CommonJS packages call `require` for Node's own modules, and for SQLite's binary. */
const js = 'import * as __module from "node:module"; const require = __module.createRequire(import.meta.url);';

/** @type {(options: import("esbuild").BuildOptions) => Promise<unknown>} A compile error ends the process. */
export const bundle = (options) =>
  build({ bundle: true, platform: "node", format: "esm", logLevel: "silent", banner: { js }, ...options }).catch(
    (failure) => {
      for (const { location: at, text } of failure.errors)
        console.error(`${at ? `${relative(ROOT, at.file)}:${at.line}:${at.column + 1}: ` : ""}error: ${text}`);
      process.exit(1);
    },
  );
