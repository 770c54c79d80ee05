// Everything runs from copies of a build that never change, so that no edit, build, pull or install can reach them.
//
//   .builds/runtime-HASH/node_modules          the packages that the bundles load
//   .builds/runtime-HASH/cli-HASH, web-HASH    a build of the command, and of the dashboard's pages
//   .builds/cli.last, web.last                 the path of the last good build
//   .builds/commit-ID                          the planners of a commit, for the side `git:REF`
//   .builds/trash-ID                           a folder that is being deleted in the background
//
// Pins: a build is kept while it has a file `pin-PID` of a living process, or a link `pin-link-*` that leads somewhere.
// `slalom reload` makes the second kind. Only making a build needs to write: every other write here may fail.
import { spawn } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { isAlive, withLock } from "./lock.js";
import { install, listRuntimePackages } from "./packages.js";
import { ROOT } from "./run.js";
import { hashTasks, runTasks } from "./turbo.js";

/** @typedef {keyof typeof APPS} App */

export const BUILDS = join(ROOT, ".builds");
const PARTIAL = join(BUILDS, `partial-${process.pid}`);
const APPS = {
  cli: { doing: "Building Slalom", files: ["package.json", "dist"] },
  web: { doing: "Building the dashboard", files: ["package.json", "next.config.js", ".next"] },
};

/**
 * Finds or makes the build of the source as it is now, and pins it for process `pid`.
 * @param {App} app
 * @param {number} pid
 * @returns {Promise<string>} The build's folder.
 */
export async function findCurrentBuild(app, pid) {
  const findExisting = () => attempt(() => pin(locate(app, hashTasks([`@slalom/${app}#build`])), pid));
  // A process that had to wait for its turn may find that the previous one has made the build.
  const folder =
    findExisting() ?? (await withLock(app, async (hasWaited) => (hasWaited && findExisting()) || build(app, pid)));
  attempt(() => {
    if (folder !== readLast(app))
      replaceWhole(join(BUILDS, `${app}.last`), (file) => fs.writeFileSync(file, relative(BUILDS, folder)));
    removeUnused();
  });
  return folder;
}

/** @type {(app: App, pid: number) => string | undefined} The last good build, pinned for process `pid`. */
export const findLastBuild = (app, pid) => pin(readLast(app), pid);

/** @type {(app: App, pid: number) => Promise<string>} The current build or, if that cannot be made, the last good one. */
export const findUsableBuild = (app, pid) =>
  findCurrentBuild(app, pid).catch((error) => {
    const folder = findLastBuild(app, pid);
    if (!folder) throw error;
    console.error(`${error.message}\nwarning: going on with the last good build`);
    return folder;
  });

/**
 * Makes the unchanging copy of a build, unless it exists. Other processes see the whole copy or none of it.
 * @param {string} folder
 * @param {string} workspace
 * @param {readonly string[]} names The files and folders of the workspace to copy.
 */
export function copyBuild(folder, workspace, names) {
  const filter = (/** @type {string} */ path) => !/[\\/]\.next[\\/](cache|dev)$/.test(path);
  if (fs.existsSync(folder)) return;
  replaceWhole(folder, (copy) => {
    for (const name of names) fs.cpSync(join(workspace, name), join(copy, name), { recursive: true, filter });
  });
}

/** @type {(app: App, hashes: Map<string, string>) => string} */
export function locate(app, hashes) {
  const versions = listRuntimePackages().map(([path, { version }]) => `${path}@${version}`);
  const runtime = createHash("sha256").update(versions.join()).digest("hex").slice(0, 16);
  return join(BUILDS, `runtime-${runtime}`, `${app}-${hashes.get(`@slalom/${app}#build`)}`);
}

/** @type {(app: App, pid: number) => Promise<string>} */
async function build(app, pid) {
  const options = { isBackground: app === "web" };
  // The bot's packages always come first, and at the normal priority.
  await install("cli");
  if (app === "web") await install("web", options);
  const folder = locate(app, await runTasks(APPS[app].doing, [`@slalom/${app}#build`], options));
  await withLock("runtime", async () => {
    for (const [path] of listRuntimePackages()) {
      const source = join(ROOT, path);
      const target = join(dirname(folder), path);
      if (fs.existsSync(source) && !fs.existsSync(target)) replaceWhole(target, (copy) => linkTree(source, copy));
    }
  });
  copyBuild(folder, join(ROOT, "apps", app), APPS[app].files);
  pin(folder, pid);
  return folder;
}

/** @type {(folder: string | undefined, pid: number) => string | undefined} The folder, if there is such a build. */
function pin(folder, pid) {
  if (folder) attempt(() => fs.writeFileSync(join(folder, `pin-${pid}`), ""));
  return folder && fs.existsSync(folder) ? folder : undefined;
}

/** @param {string} folder Its dead pins are removed. */
function isPinned(folder) {
  const pins = fs.readdirSync(folder).filter((name) => name.startsWith("pin-"));
  const dead = pins.filter(
    (name) => !(name.startsWith("pin-link-") ? fs.existsSync(join(folder, name)) : isAlive(Number(name.slice(4)))),
  );
  for (const name of dead) fs.rmSync(join(folder, name), { force: true });
  return dead.length < pins.length;
}

/** Deleting packages can take a minute, so this only renames, and leaves the rest to a process that nobody waits for. */
function removeUnused() {
  const discard = (/** @type {string} */ folder) => fs.renameSync(folder, join(BUILDS, `trash-${randomUUID()}`));
  const last = [readLast("cli"), readLast("web")];
  for (const entry of list(BUILDS, /^partial-/))
    if (!isAlive(Number.parseInt(basename(entry).slice(8), 10))) discard(entry);
  for (const runtime of list(BUILDS, /^runtime-/)) {
    const builds = list(runtime, /^(cli|web)-/);
    const unused = builds.filter((folder) => !isPinned(folder) && !last.includes(folder));
    for (const folder of unused.length > 0 && unused.length === builds.length ? [runtime] : unused) discard(folder);
  }
  const trash = list(BUILDS, /^trash-/);
  if (trash.length === 0) return;
  const script = "for (const path of process.argv.slice(1)) fs.rmSync(path, { recursive: true, force: true })";
  spawn(process.execPath, ["-e", script, ...trash], { detached: true, stdio: "ignore", windowsHide: true, env: {} })
    .on("error", () => {})
    .unref();
}

/** @type {(from: string, to: string) => void} Hard links take no space. An install replaces files, and leaves these whole. */
function linkTree(from, to) {
  fs.mkdirSync(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const source = join(from, entry.name);
    const target = join(to, entry.name);
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isFile() && !attempt(() => fs.linkSync(source, target) ?? true)) fs.copyFileSync(source, target);
  }
}

/** @type {(path: string, write: (partial: string) => void) => void} */
function replaceWhole(path, write) {
  remove(PARTIAL);
  fs.mkdirSync(dirname(path), { recursive: true });
  write(PARTIAL);
  fs.renameSync(PARTIAL, path);
}

/** @type {(app: App) => string | undefined} */
const readLast = (app) => attempt(() => join(BUILDS, fs.readFileSync(join(BUILDS, `${app}.last`), "utf8")));
/** @type {(folder: string, pattern: RegExp) => string[]} */
const list = (folder, pattern) =>
  fs.readdirSync(folder).flatMap((name) => (pattern.test(name) ? [join(folder, name)] : []));
/** @type {(path: string) => void} */
const remove = (path) => fs.rmSync(path, { recursive: true, force: true });

/** @type {<T>(work: () => T) => T | undefined} */
function attempt(work) {
  try {
    return work();
  } catch {
    return undefined;
  }
}
