// Biome checks each import against biome.json and the workspace's package.json. These tests check the package.json
// files, and that Biome's rules do catch each kind of wrong import.
import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { scratch } from "@slalom/testing/scratch";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";

/** Each package may depend on those before it. Apps may depend on packages, and only `cli` on other apps. */
const PACKAGES = ["runtime", "sim", "protocol", "formats", "solver", "db", "experiments", "api"];
const ONLY_USER = { db: /prisma|sqlite|libsql/, experiments: /redis|bullmq/, web: /^(next|react)/ };
const WORKSPACES = [
  ...PACKAGES.map((name) => `packages/${name}`),
  ...readdirSync("apps").map((name) => `apps/${name}`),
];

/** The files that break one of Biome's rules on imports. */
function findWrongImports(cwd, flags = []) {
  const biome = resolve("node_modules/@biomejs/biome/bin/biome");
  const args = [biome, "lint", "--reporter=json", "--max-diagnostics=none", ...flags, "apps", "packages"];
  const { summary, diagnostics } = JSON.parse(spawnSync(process.execPath, args, { cwd, encoding: "utf8" }).stdout);
  expect(summary.unchanged).toBeGreaterThan(10);
  return diagnostics
    .filter(({ category }) => /noImportCycles|noRestrictedImports|noUndeclaredDep|noNodejsModules/.test(category))
    .map(({ location }) => location.path);
}

test.each(WORKSPACES)("%s depends only on what lies below it", (workspace) => {
  const name = workspace.split("/")[1];
  const below = PACKAGES.includes(name) ? PACKAGES.slice(0, PACKAGES.indexOf(name)) : PACKAGES;
  const isWrong = (dependency) =>
    dependency.startsWith("@slalom/")
      ? name !== "cli" && !below.includes(dependency.split("/")[1])
      : Object.entries(ONLY_USER).some(([user, pattern]) => user !== name && pattern.test(dependency));
  const { dependencies = {} } = JSON.parse(readFileSync(join(workspace, "package.json"), "utf8"));
  expect(Object.keys(dependencies).filter(isWrong)).toEqual([]);
});

test("no source has a wrong import, or imports itself through other files", () => {
  expect(findWrongImports(".")).toEqual([]);
});

const PROBES = [
  ["apps/bot/src/a.ts", "@slalom/arena"],
  ["packages/formats/src/a.ts", "@slalom/db"],
  ["packages/solver/src/a.ts", "../../db/src"],
  ["packages/sim/src/a.ts", "node:fs"],
  ["apps/web/src/a.ts", "libsql"],
  ["packages/solver/src/b.ts", "ioredis"],
  ["packages/api/src/a.ts", "next/server"],
  ["packages/db/src/a.ts", "@slalom/testing/scratch"],
  ["apps/bot/src/play/a.ts", "../recording/recorder"],
  ["apps/bot/src/connection/a.ts", "node:fs"],
  ["apps/cli/src/cycle-a.ts", "./cycle-b"],
  ["apps/cli/src/cycle-b.ts", "./cycle-a"],
];
let refused;
beforeAll(() => {
  const folder = scratch();
  for (const file of ["biome.json", "package.json", ...WORKSPACES.map((each) => `${each}/package.json`)])
    cpSync(file, join(folder, file));
  for (const [file, specifier] of [...PROBES, ["apps/cli/src/allowed.ts", "./cycle-a"]]) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), `import { a } from "${specifier}";\nexport const b = a;\n`);
  }
  refused = findWrongImports(folder, ["--vcs-enabled=false"]);
});

test.each(PROBES)("%s may not import %s", (file) => {
  expect(refused).toContain(file);
});

test("a file may import a file that is in a cycle", () => {
  expect(refused).not.toContain("apps/cli/src/allowed.ts");
});

test("the pages load only files whose changes make Turbo build them again, and no planner is among those", async () => {
  const { metafile } = await build({
    ...{ entryPoints: ["apps/web/src/app/**/*.tsx"], outdir: "unused", write: false, metafile: true },
    ...{ bundle: true, format: "esm", splitting: true, loader: { ".css": "empty" } },
    plugins: [
      {
        name: "only our own files",
        setup: ({ onResolve }) =>
          onResolve({ filter: /^[\w@]/ }, ({ path }) => (path.startsWith("@slalom/") ? null : { external: true })),
      },
    ],
  });
  expect(Object.keys(metafile.inputs).length).toBeGreaterThan(30);
  const turbo = ["node_modules/turbo/bin/turbo", "run", "@slalom/web#build", "--dry=json"];
  const env = { ...process.env, TURBO_TELEMETRY_DISABLED: "1" };
  const [{ inputs }] = JSON.parse(spawnSync(process.execPath, turbo, { env, encoding: "utf8" }).stdout).tasks;
  const watched = Object.keys(inputs).map((file) => join("apps/web", file));
  expect(Object.keys(metafile.inputs).filter((file) => !watched.includes(file))).toEqual([]);
  expect(watched.filter((file) => /\.test\.ts$|src\/(server|planners|generated)\/|raceline\.ts$/.test(file))).toEqual(
    [],
  );
});
