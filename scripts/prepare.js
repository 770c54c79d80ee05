// npm runs this before it packs, and when it installs from git. It builds everything, and adds what only a package needs.
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { prepareCheckout, SQLITE } from "./checkout.js";
import { fail, ROOT, step } from "./run.js";
import { BINDING, SOURCES } from "./sqlite.js";

const DIST = join(ROOT, "apps", "cli", "dist");
const TYPES = join(DIST, "types");

/** An installed copy has no workspaces, and its users may resolve modules as Node does: so imports become full paths. */
function linkDeclarations() {
  for (const name of readdirSync(TYPES, { recursive: true, encoding: "utf8" }).filter((each) =>
    each.endsWith(".d.ts"),
  )) {
    const file = join(TYPES, name);
    const pathTo = (/** @type {string} */ workspace) =>
      relative(dirname(file), join(TYPES, "packages", workspace, "src")).replaceAll("\\", "/");
    const text = readFileSync(file, "utf8")
      .replace(/(from |import\()"(\.[^"]*?)(\.js)?"/g, '$1"$2.js"')
      .replace(/"@slalom\/(\w+)"/g, (_, workspace) => `"${pathTo(workspace)}/index.js"`);
    writeFileSync(file, text);
  }
}

try {
  await prepareCheckout({ pages: true, sqlite: true });
  for (const name of [...SOURCES, BINDING]) cpSync(join(SQLITE, name), join(DIST, "sqlite", name), { recursive: true });
  await step("Writing the library's types", "exec --no -- tsc -p apps/cli/tsconfig.types.json");
  linkDeclarations();
} catch (error) {
  fail(error);
}
