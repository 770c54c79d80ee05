import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** Each may import those before it. */
const PACKAGES = ["sim", "protocol", "formats", "solver", "db", "experiments", "api"];
const listing = execFileSync("git", ["ls-files", "-co", "--exclude-standard", "apps", "packages"], {
  encoding: "utf8",
});
const sources = new Map(
  listing
    .split("\n")
    .filter(
      (file) =>
        !file.startsWith("packages/testing/") && /\/(src|kernel)\/.*(?<!\.test)\.tsx?$/.test(file) && existsSync(file),
    )
    .map((file) => [file, readFileSync(file, "utf8")]),
);

const specifiersIn = (text) => [...text.matchAll(/(?:from |import\(?\s*)"([^"]+)"/g)].map(([, specifier]) => specifier);

/** Apps import packages, and only `cli` imports other apps. */
function mayImport(from, to) {
  const allowed = PACKAGES.includes(from) ? PACKAGES.slice(0, PACKAGES.indexOf(from)) : PACKAGES;
  return from === "cli" || allowed.includes(to);
}

function wrongImportsIn(file, text) {
  const [group, workspace] = file.split("/");
  return specifiersIn(text).flatMap((specifier) => {
    const other = /^@slalom\/(\w+)/.exec(specifier)?.[1];
    const path = specifier.startsWith(".") && join(dirname(file), specifier);
    const isWrong =
      (other && !mayImport(workspace, other)) ||
      (path && path !== "package.json" && !path.startsWith(join(group, workspace))) ||
      (["sim", "protocol"].includes(workspace) && specifier.startsWith("node:")) ||
      (workspace !== "db" && /prisma|sqlite|libsql/.test(specifier)) ||
      (workspace !== "experiments" && /redis|bullmq/.test(specifier)) ||
      (file.startsWith("apps/bot/src/play/") && specifier.includes("recording/"));
    return isWrong ? [`${file} imports ${specifier}`] : [];
  });
}

/** The files that import themselves through others, types included. */
function filesInCycles(files) {
  const importsOf = (file) =>
    specifiersIn(files.get(file))
      .filter((specifier) => specifier.startsWith("."))
      .flatMap((specifier) => [".ts", ".tsx", "/index.ts"].map((ending) => join(dirname(file), specifier + ending)))
      .filter((path) => files.has(path));
  return [...files.keys()].filter((file) => {
    const reached = new Set(importsOf(file));
    for (const each of reached) for (const next of importsOf(each)) reached.add(next);
    return reached.has(file);
  });
}

test("imports point one way", () => {
  expect(sources.size).toBeGreaterThan(100);
  expect([...sources].flatMap(([file, text]) => wrongImportsIn(file, text))).toEqual([]);
  expect(filesInCycles(sources)).toEqual([]);
});

test.each([
  ["apps/bot/src/a.ts", "@slalom/arena"],
  ["packages/formats/src/a.ts", "@slalom/db"],
  ["packages/solver/src/a.ts", "../../db/src"],
  ["packages/sim/src/a.ts", "node:fs"],
  ["apps/web/src/a.ts", "libsql"],
  ["packages/solver/src/a.ts", "ioredis"],
  ["apps/bot/src/play/a.ts", "../recording/recorder"],
])("%s may not import %s", (file, specifier) => {
  expect(wrongImportsIn(file, `import { a } from "${specifier}";`)).toHaveLength(1);
});

test("a cycle is found", () => {
  const files = { "a.ts": 'import "./b"', "b.ts": 'import type { A } from "./a"', "c.ts": 'import "./a"' };
  expect(filesInCycles(new Map(Object.entries(files)))).toEqual(["a.ts", "b.ts"]);
});
