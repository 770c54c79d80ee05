// For the side `git:REF`: builds the planners of a commit, once, with this checkout's packages.
// It touches neither the working tree nor the index, and prints `{ id, file }` or `{ error }`.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { BUILDS, copyBuild } from "./builds.js";
import { bundle } from "./bundle.js";
import { makeToolEnvironment, ROOT } from "./run.js";

/** Version 0.1.0 has no src/reloadable.ts, and these are the exports that it needs of one. */
const RELOADABLE = 'export { PlannerPool } from "./src/pool"; export { solverVersion } from "./src/version";';
const source = join(BUILDS, `partial-${process.pid}-source`);
const env = { ...makeToolEnvironment(), GIT_INDEX_FILE: join(source, "index") };

/** @type {(command: string[], cwd?: string) => string} */
const run = ([file = "", ...args], cwd = ROOT) =>
  execFileSync(file, args, { cwd, env, encoding: "utf8", stdio: "pipe" }).trim();

/** @type {(commit: string, folder: string) => Promise<void>} */
async function buildPlanners(commit, folder) {
  const solver = join(source, "packages", "solver");
  mkdirSync(join(source, "node_modules", "@slalom"), { recursive: true });
  run(["git", "read-tree", commit]);
  run(["git", "checkout-index", "--all", `--prefix=${source}/`]);
  if (!existsSync(join(solver, "build.js"))) throw new Error("that commit has no planners");
  // Node finds every other package in the checkout, which this folder lies in.
  for (const name of readdirSync(join(source, "packages")))
    symlinkSync(join(source, "packages", name), join(source, "node_modules", "@slalom", name), "junction");

  run([process.execPath, "build.js"], solver);
  if (!existsSync(join(solver, "dist", "kernel.wasm"))) run([process.execPath, "build-kernel.js"], solver);
  const outfile = join(solver, "dist", "reloadable.js");
  if (!existsSync(outfile)) await bundle({ stdin: { contents: RELOADABLE, resolveDir: solver }, outfile });
  copyBuild(folder, solver, ["package.json", "dist"]);
}

try {
  const commit = resolveCommit(process.argv[2] ?? "");
  const id = run(["git", "rev-parse", "--short", commit]);
  const folder = join(BUILDS, `commit-${commit}`);
  if (!existsSync(folder)) {
    console.error(`Building the planners of ${id}...`);
    await buildPlanners(commit, folder).finally(() => rmSync(source, { recursive: true, force: true }));
  }
  console.log(JSON.stringify({ id, file: join(folder, "dist", "reloadable.js") }));
} catch (error) {
  console.log(JSON.stringify({ error: error instanceof Error ? error.message : error }));
}

/** @param {string} ref */
function resolveCommit(ref) {
  try {
    return run(["git", "rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`]);
  } catch {
    throw new Error("this checkout has no such commit");
  }
}
