// Installs the checkout's npm packages, as its lockfile lists them.
import { execSync } from "node:child_process";
import { cpSync, existsSync, lstatSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { IS_WINDOWS, makeToolEnvironment, ROOT, step } from "./run.js";

/** @typedef {{ name?: string, version?: string, link?: boolean, resolved?: string, optional?: boolean, dev?: boolean, dependencies?: object, devDependencies?: object, optionalDependencies?: object }} Entry */

const NPM_CI = "npm ci --ignore-scripts";
/** The large packages that only the pages and the checks need. In a fresh clone, the bot does not wait for them. */
const LATER =
  /^(next|recharts|knip|vitest|rollup.*|typescript|playwright-core|@(biomejs|tailwindcss|typescript|axe-core)\/.*)$/;

/** @type {(path: string) => { version?: string, packages: Record<string, Entry> }} */
const readJson = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));

/**
 * @param {string[]} roots Paths in the lockfile.
 * @param {(entry: Entry) => string[]} listNames The dependencies of a package that are to be followed.
 * @returns {[string, Entry][]} Every package that the roots need, in order of path.
 */
function listPackages(roots, listNames) {
  const locked = readJson("package-lock.json").packages;
  const paths = new Set(roots);
  for (const path of paths) {
    for (const name of listNames(locked[path] ?? {})) {
      let folder = path;
      while (folder && folder !== "." && !locked[`${folder}/node_modules/${name}`]) folder = dirname(folder);
      paths.add(`${folder}/node_modules/${name}`.replace(/^\.?\//, ""));
    }
  }
  return Object.entries(locked).filter(([path]) => path.includes("node_modules") && paths.has(path));
}

/** @returns {[string, Entry][]} The packages that the bundles load as they run. */
export function listRuntimePackages() {
  return listPackages([""], (entry) => Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }));
}

/**
 * The caller holds the lock.
 * @param {{ isForBot?: boolean, isBackground?: boolean }} [options] `isForBot` leaves out the packages in LATER.
 * @returns {Promise<void>}
 */
export async function install({ isForBot = false, isBackground = false } = {}) {
  const locked = readJson("package-lock.json").packages;
  const roots = Object.keys(locked).filter((path) => !isForBot || locked[path]?.link || !path.includes("node_modules"));
  const needed = listPackages(roots, (entry) =>
    Object.keys({ ...entry.dependencies, ...entry.devDependencies, ...entry.optionalDependencies }).filter(
      (name) => !LATER.test(name),
    ),
  );
  const absent = needed.filter(([path]) => !existsSync(join(ROOT, path, "package.json")));
  const isOutdated = needed.some(
    ([path, { version }]) =>
      version && existsSync(join(ROOT, path, "package.json")) && readJson(`${path}/package.json`).version !== version,
  );
  if (!isOutdated && absent.every(([, entry]) => entry.optional)) return;

  const installAll = () => step("Installing packages", `${NPM_CI} --include=dev`, { isBackground });
  // On Windows, npm's links to the workspaces are absolute and cannot be moved.
  if (isOutdated || IS_WINDOWS) await installAll();
  else await addPackages(new Map(absent), isBackground).catch(installAll);
}

/**
 * Installs only these packages, in a fraction of the time of a whole `npm ci`. npm runs in a folder of its own, on a
 * copy of the lockfile in which every other package is marked `dev` and omitted. The copy also has the address of each
 * tarball at the user's registry, which saves npm from fetching each package's list of versions.
 * @param {Map<string, Entry>} wanted
 * @param {boolean} isBackground
 */
async function addPackages(wanted, isBackground) {
  const folder = join(ROOT, ".builds", `partial-${process.pid}`);
  const registry = execSync("npm config get registry", { cwd: ROOT, env: makeToolEnvironment(), encoding: "utf8" });
  const lockfile = readJson("package-lock.json");
  rmSync(folder, { recursive: true, force: true });
  for (const [path, entry] of Object.entries(lockfile.packages)) {
    const name = entry.name ?? path.split("node_modules/").at(-1) ?? "";
    if (!path.includes("node_modules")) cpSync(join(ROOT, path, "package.json"), join(folder, path, "package.json"));
    else if (!entry.link) entry.dev = !wanted.has(path);
    if (wanted.has(path))
      entry.resolved ??= `${registry.trim().replace(/\/$/, "")}/${name}/-/${basename(name)}-${entry.version}.tgz`;
  }
  cpSync(join(ROOT, ".npmrc"), join(folder, ".npmrc"));
  writeFileSync(join(folder, "package-lock.json"), JSON.stringify(lockfile));
  await step("Installing packages", `${NPM_CI} --omit=dev`, { cwd: folder, isBackground });
  rmSync(join(folder, "node_modules", ".package-lock.json"), { force: true });
  moveMissing(folder, ROOT);
  rmSync(folder, { recursive: true });
  if ([...wanted].some(([path, entry]) => !entry.optional && !existsSync(join(ROOT, path))))
    throw new Error("incomplete");
}

/** @type {(from: string, to: string) => void} */
function moveMissing(from, to) {
  if (!lstatSync(to, { throwIfNoEntry: false })) renameSync(from, to);
  else if (lstatSync(from).isDirectory())
    for (const name of readdirSync(from)) moveMissing(join(from, name), join(to, name));
}
