// Bundles the declarations that tsc wrote into dist/library.d.ts, since an installed copy has no workspaces.
import { rmSync } from "node:fs";
import { resolve } from "node:path";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

const workspaces = {
  name: "workspaces",
  resolveId: (/** @type {string} */ id) =>
    id.startsWith("@slalom/") ? resolve(`dist/types/packages/${id.split("/")[1]}/src/index.d.ts`) : null,
};

const bundle = await rollup({
  input: "dist/types/apps/cli/src/library.d.ts",
  external: [/^zod/, /^node:/],
  plugins: [workspaces, dts()],
});
await bundle.write({ file: "dist/library.d.ts" });
rmSync("dist/types", { recursive: true });
