// For the side `git:REF`: builds the planners of a commit in .builds/commits, once, with this checkout's packages.
// It touches neither the working tree nor the index, and prints `{ id, file }` or `{ error }`.
import { execFileSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { ROOT, toolEnvironment } from "./run.js";

const COMMITS = join(ROOT, ".builds", "commits");
/** Every commit since release 1 has these two. */
const ENTRY = 'export { PlannerPool } from "./src/pool"; export { solverVersion } from "./src/version";';
const LATER_ENTRY = 'export * from "./src/reloadable";';

/**
 * @param {string} file
 * @param {string[]} args
 * @param {{ cwd?: string, env?: Record<string, string> }} [options]
 */
function run(file, args, { cwd = ROOT, env } = {}) {
  return execFileSync(file, args, {
    cwd,
    env: { ...toolEnvironment(), ...env },
    encoding: "utf8",
    stdio: "pipe",
  }).trim();
}

/** @param {string} ref */
function resolveCommit(ref) {
  try {
    return run("git", ["rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`]);
  } catch {
    throw new Error("this checkout has no such commit");
  }
}

/**
 * @param {string} commit
 * @param {string} source An empty folder.
 * @returns {Promise<string>} A folder with only the built files.
 */
async function buildPlanners(commit, source) {
  const env = { GIT_INDEX_FILE: join(source, "index") };
  run("git", ["read-tree", commit], { env });
  run("git", ["checkout-index", "--all", `--prefix=${source}/`], { env });
  const solver = join(source, "packages", "solver");
  if (!existsSync(join(solver, "build.js"))) throw new Error("that commit has no planners");

  // Other packages are found in the checkout, which this folder lies in.
  mkdirSync(join(source, "node_modules", "@slalom"), { recursive: true });
  for (const name of readdirSync(join(source, "packages")))
    symlinkSync(join(source, "packages", name), join(source, "node_modules", "@slalom", name), "junction");
  run(process.execPath, ["build.js"], { cwd: solver });
  if (!existsSync(join(solver, "dist", "kernel.wasm"))) run(process.execPath, ["build-kernel.js"], { cwd: solver });
  const outfile = join(solver, "dist", "commit.js");
  await build({
    stdin: { contents: existsSync(join(solver, "src", "reloadable.ts")) ? LATER_ENTRY : ENTRY, resolveDir: solver },
    outfile,
    bundle: true,
    platform: "node",
    format: "esm",
  });

  const built = join(source, "built");
  mkdirSync(built);
  renameSync(join(solver, "dist"), join(built, "dist"));
  writeFileSync(join(built, "package.json"), JSON.stringify({ type: "module" }));
  return built;
}

try {
  const commit = resolveCommit(process.argv[2] ?? "");
  const [id, folder] = [run("git", ["rev-parse", "--short", commit]), join(COMMITS, commit)];
  if (!existsSync(folder)) {
    console.error(`Building the planners of ${id}...`);
    mkdirSync(COMMITS, { recursive: true });
    const source = mkdtempSync(join(COMMITS, "partial-"));
    try {
      const built = await buildPlanners(commit, source);
      // Another command may have built it meanwhile.
      if (!existsSync(folder)) renameSync(built, folder);
    } finally {
      rmSync(source, { recursive: true, force: true });
    }
  }
  console.log(JSON.stringify({ id, file: join(folder, "dist", "commit.js") }));
} catch (error) {
  console.log(JSON.stringify({ error: error instanceof Error ? error.message : error }));
}
