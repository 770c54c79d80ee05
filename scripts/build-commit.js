// For the side `git:REF`: builds the planners of a commit, once, with this checkout's packages.
// It touches neither the working tree nor the index, and prints `{ id, folder }` or `{ error }`.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { attempt, BUILDS, ROOT, runStep, withLock } from "./tools.js";

const source = join(BUILDS, "partial-commit");
const solver = join(source, "packages", "solver");
const env = { ...process.env, GIT_INDEX_FILE: join(source, "index") };
const git = (/** @type {string[]} */ ...args) =>
  `${execFileSync("git", args, { cwd: ROOT, env, stdio: "pipe" })}`.trim();

async function buildCommit(ref = "") {
  const id = attempt(() => git("rev-parse", "--verify", "--short=7", "--end-of-options", `${ref}^{commit}`));
  if (!id) return { error: "this checkout has no such commit" };
  const folder = join(BUILDS, `commit-${id}`);
  if (!existsSync(folder)) await withLock("commit", async () => existsSync(folder) || buildPlanners(id, folder));
  return { id, folder };
}

/** @type {(id: string, folder: string) => Promise<void>} */
async function buildPlanners(id, folder) {
  rmSync(source, { recursive: true, force: true });
  mkdirSync(join(source, "node_modules", "@slalom"), { recursive: true });
  git("read-tree", id);
  git("checkout-index", "--all", `--prefix=${source}/`);
  // Node finds every other package in the checkout, which this folder lies in.
  for (const name of readdirSync(join(source, "packages")))
    symlinkSync(join(source, "packages", name), join(source, "node_modules", "@slalom", name), "junction");
  await runStep(`Building the planners of ${id}`, [process.execPath, "build.js"], solver);
  await runStep(`Building the kernel of ${id}`, [process.execPath, "build-kernel.js"], solver);
  renameSync(join(solver, "dist"), folder);
  rmSync(source, { recursive: true });
}

console.log(JSON.stringify(await buildCommit(process.argv[2]).catch(({ message }) => ({ error: message }))));
