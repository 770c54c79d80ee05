// How every workspace calls esbuild.
import { relative } from "node:path";
import { build } from "esbuild";
import { ROOT } from "./tools.js";

/**
 * Bundles for Node. After a compile error, prints `file:line:column: error: message` and ends the process.
 * @param {import("esbuild").BuildOptions} options
 * @returns {Promise<void>}
 */
export async function bundle(options) {
  await build({
    bundle: true,
    platform: "node",
    target: "node20",
    format: "esm",
    logLevel: "silent",
    // The main file of jsonc-parser cannot be bundled.
    alias: { "jsonc-parser": "jsonc-parser/lib/esm/main.js" },
    // Bundled CommonJS packages call `require` for Node's own modules.
    banner: {
      js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
    },
    ...options,
  }).catch((/** @type {import("esbuild").BuildFailure} */ failure) => {
    for (const { location: at, text } of failure.errors ?? [{ text: failure.message }])
      console.error(`${at ? `${relative(ROOT, at.file)}:${at.line}:${at.column + 1}: ` : ""}error: ${text}`);
    process.exit(1);
  });
}
