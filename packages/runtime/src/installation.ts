/** Where this copy of Slalom lies. Every file of the bundle is in one folder, so any of them can tell. */
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readdir, rename, rm, symlink } from "node:fs/promises";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { describeError, InputError } from "./error";

const run = promisify(execFile);
/** Release 0.3.0. */
const OLDEST_COMMIT = "119c732";

export const BUILD_FOLDER = import.meta.dirname;

/** The root of the git checkout, which runs from `.builds/NAME/dist`. An installed copy has none. */
export const CHECKOUT =
  basename(join(BUILD_FOLDER, "../..")) === ".builds" ? join(BUILD_FOLDER, "../../..") : undefined;

/** How the user runs Slalom. A checkout has no `slalom` on the path. */
export const COMMAND_NAME = CHECKOUT ? "npm run -s slalom --" : "slalom";

/** Where the system keeps this user's application data. It is never inside a checkout. */
export function findUserDataFolder(): string {
  const { env, platform } = process;
  if (platform === "win32") return join(env.LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "slalom");
  if (platform === "darwin") return join(homedir(), "Library", "Application Support", "slalom");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "slalom");
}

/**
 * Builds the planners as they were at a commit, once, with the checkout's packages. It touches neither the working tree nor
 * the index. `id` is the commit's short name.
 */
export async function buildCommit(ref: string): Promise<{ id: string; folder: string }> {
  const refuse = (cause: string): Promise<never> => Promise.reject(new InputError(`git:${ref}: ${cause}`));
  if (!CHECKOUT) return refuse("it needs a checkout of Slalom, and this is an installed copy");
  const { stdout } = await run("git", ["rev-parse", "--verify", "--short=7", "--end-of-options", `${ref}^{commit}`], {
    cwd: CHECKOUT,
  }).catch(() => refuse("this checkout has no such commit"));
  const id = stdout.trim();
  const folder = join(CHECKOUT, ".builds", `commit-${id}`, "dist");
  if (existsSync(folder)) return { id, folder };

  // In a clone that lacks the release's commit, git cannot tell, and ends with another code.
  await run("git", ["merge-base", "--is-ancestor", OLDEST_COMMIT, id], { cwd: CHECKOUT }).catch(
    ({ code }) =>
      code === 1 && refuse("it is older than release 0.3.0, whose planners are the oldest that Slalom can run"),
  );
  process.stderr.write(`Building the planners of ${id}...\n`);
  const source = join(folder, "..", randomUUID());
  const options = { cwd: CHECKOUT, env: { ...process.env, GIT_INDEX_FILE: join(source, "index") } };
  try {
    await mkdir(join(source, "node_modules", "@slalom"), { recursive: true });
    await run("git", ["read-tree", id], options);
    await run("git", ["checkout-index", "--all", `--prefix=${source}/`], options);
    // Node finds every other package in the checkout, which this folder lies in.
    for (const name of await readdir(join(source, "packages")))
      await symlink(join(source, "packages", name), join(source, "node_modules", "@slalom", name), "junction");
    const cwd = join(source, "packages", "solver");
    for (const script of ["build.js", "build-kernel.js"]) await run(process.execPath, [script], { cwd });
    await rename(join(cwd, "dist"), folder);
  } catch (error) {
    // Another command may have built the same commit meanwhile.
    if (!existsSync(folder)) await refuse(`its planners cannot be built: ${describeError(error)}`);
  } finally {
    await rm(source, { recursive: true, force: true });
  }
  return { id, folder };
}
