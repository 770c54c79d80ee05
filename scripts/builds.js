// Commands run from copies of a build that never change, so that no edit, build, pull or install can reach them:
//
//   .builds/packages-HASH/node_modules      the packages that builds load
//   .builds/packages-HASH/cli-HASH, web-HASH
//   .builds/cli.last, web.last              the path of the last good build
//   .builds/users/PID-APP                   the path of a build that a process runs
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isAlive, tryLock, unlock, withLock } from "./lock.js";
import { install, isInstalled, linkPackages, listRuntimePackages } from "./packages.js";
import { ROOT } from "./run.js";
import { buildInPlace, hashOf } from "./turbo.js";

/** @typedef {import("./turbo.js").App} App */

const BUILDS = join(ROOT, ".builds");
const USERS = join(BUILDS, "users");
/** @type {Record<App, string[]>} */
const FILES = { cli: ["package.json", "dist"], web: ["package.json", "next.config.js", ".next"] };
const NOT_COPIED = /[\\/]\.next[\\/](cache|dev)$/;

/**
 * The build of the source as it is now, made if need be, and kept for as long as process `pid` lives.
 * @param {App} app
 * @param {number} pid
 * @returns {Promise<string>} Its folder.
 */
export async function currentBuild(app, pid) {
  const findBuilt = () => (isInstalled() ? claim(app, pid, pathOf(app, hashOf(app).hash)) : undefined);
  const path = findBuilt() ?? (await withLock(async () => findBuilt() ?? build(app, pid)));
  if (read(`${app}.last`) !== path) write(`${app}.last`, path);
  removeUnused();
  return join(BUILDS, path);
}

/**
 * @param {App} app
 * @param {number} pid
 * @returns {string | undefined} The folder of the last good build, which is kept for as long as process `pid` lives.
 */
export function lastBuild(app, pid) {
  const path = read(`${app}.last`);
  return path && claim(app, pid, path) && join(BUILDS, path);
}

/**
 * The current build or, where the source does not build, the last good one.
 * @param {App} app
 * @param {number} pid
 * @returns {Promise<string>}
 */
export function currentOrLastBuild(app, pid) {
  return currentBuild(app, pid).catch((error) => {
    const folder = lastBuild(app, pid);
    if (!folder) throw error;
    console.error(`${error.message}\nwarning: going on with the last good build`);
    return folder;
  });
}

/**
 * Builds in place only, for the tests, the benchmarks and packing.
 * @param {readonly App[]} apps
 * @returns {Promise<void>}
 */
export function buildCheckout(apps) {
  return withLock(async () => {
    await install();
    for (const app of apps) await buildInPlace(app);
  });
}

/**
 * @param {App} app
 * @param {string} hash
 */
function pathOf(app, hash) {
  return join(`packages-${listRuntimePackages().hash}`, `${app}-${hash}`);
}

/**
 * @param {App} app
 * @param {number} pid
 * @returns {Promise<string>}
 */
async function build(app, pid) {
  await install();
  const isBackground = app === "web" || listUsers().some((user) => user.pid !== pid);
  const path = pathOf(app, await buildInPlace(app, { isBackground }));
  createOnce(dirname(path), (folder) => linkPackages(listRuntimePackages().paths, folder));
  createOnce(path, (folder) => {
    const filter = (/** @type {string} */ source) => !NOT_COPIED.test(source);
    for (const name of FILES[app])
      cpSync(join(ROOT, "apps", app, name), join(folder, name), { recursive: true, filter });
  });
  claim(app, pid, path);
  return path;
}

/**
 * A folder is either whole or not there.
 * @param {string} path
 * @param {(folder: string) => void} fill
 */
function createOnce(path, fill) {
  if (existsSync(join(BUILDS, path))) return;
  const partial = join(BUILDS, "partial");
  rmSync(partial, { recursive: true, force: true });
  fill(partial);
  renameSync(partial, join(BUILDS, path));
}

/**
 * @param {App} app
 * @param {number} pid
 * @param {string} path
 * @returns {string | undefined} The path, if there is such a build.
 */
function claim(app, pid, path) {
  write(join("users", `${pid}-${app}`), path);
  return existsSync(join(BUILDS, path)) ? path : undefined;
}

/** @returns {{ pid: number, path: string | undefined }[]} The users that still live. The others are forgotten. */
function listUsers() {
  return (existsSync(USERS) ? readdirSync(USERS) : []).flatMap((name) => {
    const pid = Number.parseInt(name, 10);
    if (isAlive(pid)) return [{ pid, path: read(join("users", name)) }];
    rmSync(join(USERS, name), { force: true });
    return [];
  });
}

/** Waits for no other build: a later command will do it then. */
function removeUnused() {
  const listUnused = () => {
    const used = [read("cli.last"), read("web.last"), ...listUsers().map(({ path }) => path)];
    const groups = readdirSync(BUILDS).filter((name) => name.startsWith("packages-"));
    return groups.flatMap((group) => {
      const builds = readdirSync(join(BUILDS, group)).filter((name) => name !== "node_modules");
      const unused = builds.map((name) => join(group, name)).filter((path) => !used.includes(path));
      return unused.length === builds.length ? [group] : unused;
    });
  };
  if (!tryLock()) return;
  try {
    for (const path of listUnused()) {
      // Renamed first, so that nobody finds half a build.
      rmSync(join(BUILDS, "partial"), { recursive: true, force: true });
      renameSync(join(BUILDS, path), join(BUILDS, "partial"));
    }
    rmSync(join(BUILDS, "partial"), { recursive: true, force: true });
  } finally {
    unlock();
  }
}

/** @param {string} name */
function read(name) {
  try {
    return readFileSync(join(BUILDS, name), "utf8");
  } catch {
    return undefined;
  }
}

/**
 * @param {string} name
 * @param {string} text
 */
function write(name, text) {
  const partial = join(BUILDS, `writing-${process.pid}`);
  mkdirSync(USERS, { recursive: true });
  writeFileSync(partial, text);
  renameSync(partial, join(BUILDS, name));
}
