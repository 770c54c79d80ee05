import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const PACKAGES = ["sim", "solver", "protocol", "db"];
const sources = execFileSync("git", ["ls-files", "-co", "--exclude-standard", "apps/*/src/*", "packages/*/src/*"], {
  encoding: "utf8",
})
  .split("\n")
  .filter((file) => /(?<!\.test)\.tsx?$/.test(file));

/** Apps import packages, packages import only `sim`, and only `cli` imports other apps. */
function mayImport(from, to) {
  return from === "cli" || (PACKAGES.includes(from) ? to === "sim" : PACKAGES.includes(to));
}

function faultsIn(file, text) {
  const [group, workspace] = file.split("/");
  return [...text.matchAll(/(?:from |import\(?\s*)"([^"]+)"/g)].flatMap(([, specifier]) => {
    const other = /^@slalom\/(\w+)/.exec(specifier)?.[1];
    const path = specifier.startsWith(".") && join(dirname(file), specifier);
    const isWrong =
      (other && !mayImport(workspace, other)) ||
      (path && path !== "package.json" && !path.startsWith(join(group, workspace))) ||
      (workspace === "sim" && specifier.startsWith("node:")) ||
      (workspace !== "db" && /prisma|sqlite/.test(specifier));
    return isWrong ? [`${file} imports ${specifier}`] : [];
  });
}

test("imports point one way", () => {
  expect(sources.length).toBeGreaterThan(100);
  expect(sources.flatMap((file) => faultsIn(file, readFileSync(file, "utf8")))).toEqual([]);
});

test.each([
  ["apps/bot/src/a.ts", "@slalom/arena"],
  ["packages/db/src/a.ts", "@slalom/formats"],
  ["packages/solver/src/a.ts", "../../db/src"],
  ["packages/sim/src/a.ts", "node:fs"],
  ["apps/web/src/a.ts", "better-sqlite3"],
])("%s may not import %s", (file, specifier) => {
  expect(faultsIn(file, `import { a } from "${specifier}";`)).toHaveLength(1);
});
