// Installs the checkout's npm packages, as its lockfile lists them.
import { execSync } from "node:child_process";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { withLock } from "./lock.js";
import { IS_WINDOWS, ROOT, step } from "./run.js";

/** @typedef {{ name?: string, version?: string, link?: boolean, resolved?: string, optional?: boolean, dependencies?: object, devDependencies?: object, optionalDependencies?: object }} Entry */

const NPM_CI = "npm ci --ignore-scripts --include=dev";
/** This file exists from the start of a whole `npm ci` until its success, since a killed one leaves half packages. */
const UNFINISHED = join(ROOT, ".builds", "unfinished-install");
/** Large packages that no build loads: the checks' tools, Next's image library, and parts of Prisma's other commands. */
const NOT_FOR_BUILDS = [
  /^(knip|vitest|rollup.*|playwright-core|axe-core|@(biomejs|seriousme)\/.*|@typescript\/(native|typescript6))$/,
  /^sharp$/,
  /^(elkjs|mysql2|@(visx|electric-sql)\/.*|@prisma\/(query-plan-executor|schema-engine-wasm|streams-local))$/,
];
/** The packages that each app's build does without. Unpacking files is about half of a fresh clone's wait. */
const LEFT_OUT = {
  cli: [...NOT_FOR_BUILDS, /^(next|recharts|typescript|tailwindcss|@(tailwindcss|tanstack|types)\/.*)$/],
  web: NOT_FOR_BUILDS,
};

/** @type {(path: string) => { version?: string, packages: Record<string, Entry> }} */
const readJson = (path) => JSON.parse(fs.readFileSync(join(ROOT, path), "utf8"));
const isPackage = (/** @type {string} */ path) => path.includes("node_modules");
const isPresent = (/** @type {string} */ path) => fs.existsSync(join(ROOT, path, "package.json"));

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
  return Object.entries(locked).filter(([path]) => isPackage(path) && paths.has(path));
}

/** @returns {[string, Entry][]} The packages that the bundles load as they run. */
export function listRuntimePackages() {
  return listPackages([""], (entry) => Object.keys({ ...entry.dependencies, ...entry.optionalDependencies }));
}

/**
 * Installs the packages that are missing. Only then does it wait for another process's install.
 * @param {keyof typeof LEFT_OUT} [app] Install only what this app's build needs.
 * @param {{ isBackground?: boolean }} [options]
 * @returns {Promise<void>}
 */
export async function install(app, { isBackground = false } = {}) {
  const leftOut = app ? LEFT_OUT[app] : [];
  if (findMissing(leftOut).isComplete) return;
  await withLock("packages", async () => {
    const { absent, isOutdated, isComplete } = findMissing(leftOut);
    if (isComplete) return;
    const installAll = async () => {
      fs.writeFileSync(UNFINISHED, "");
      await step("Installing all packages", NPM_CI, { isBackground });
      fs.rmSync(UNFINISHED);
    };
    // On Windows, npm's links to the workspaces are absolute and cannot be moved.
    await (isOutdated || IS_WINDOWS ? installAll() : addPackages(absent, isBackground).catch(installAll));
  });
}

/** @param {RegExp[]} leftOut The names of packages to do without. What only they need is left out too. */
function findMissing(leftOut) {
  const locked = readJson("package-lock.json").packages;
  const roots = Object.keys(locked).filter((path) => leftOut.length === 0 || locked[path]?.link || !isPackage(path));
  const isWanted = (/** @type {string} */ name) => !leftOut.some((pattern) => pattern.test(name));
  const needed = listPackages(roots, ({ dependencies, devDependencies, optionalDependencies }) =>
    Object.keys({ ...dependencies, ...devDependencies, ...optionalDependencies }).filter(isWanted),
  );
  const absent = needed.filter(([path]) => !isPresent(path));
  const isOutdated =
    fs.existsSync(UNFINISHED) ||
    needed.some(
      ([path, { version }]) => version && isPresent(path) && readJson(`${path}/package.json`).version !== version,
    );
  return { absent, isOutdated, isComplete: !isOutdated && absent.every(([, { optional }]) => optional) };
}

/**
 * Installs only these packages, in a fraction of the time of a whole `npm ci`. npm runs in a folder of its own, on a
 * copy of the lockfile in which each folder depends on exactly the wanted packages inside it. The copy also has the
 * address of each tarball at the user's registry, which saves npm from fetching each package's list of versions.
 * @param {[string, Entry][]} wanted
 * @param {boolean} isBackground
 */
async function addPackages(wanted, isBackground) {
  const folder = join(ROOT, ".builds", `partial-${process.pid}`);
  const registry = `${execSync("npm config get registry", { cwd: ROOT })}`.trim().replace(/\/$/, "");
  const own = Object.entries(readJson("package-lock.json").packages).filter(
    ([path, { link }]) => link || !isPackage(path),
  );
  const packages = Object.fromEntries([...own, ...wanted]);
  for (const entry of Object.values(packages))
    Object.assign(entry, { dependencies: {}, optionalDependencies: {}, devDependencies: {}, peerDependencies: {} });
  for (const [path, entry] of wanted.filter(([, { link }]) => !link)) {
    const [, parent = "", name = ""] = /^(.*?)\/?node_modules\/(?!.*node_modules)(.*)/.exec(path) ?? [];
    Object.assign(packages[parent]?.[entry.optional ? "optionalDependencies" : "dependencies"] ?? {}, { [name]: "*" });
    entry.resolved ??= `${registry}/${entry.name ?? name}/-/${basename(entry.name ?? name)}-${entry.version}.tgz`;
  }
  fs.rmSync(folder, { recursive: true, force: true });
  for (const [path, entry] of own.filter(([path]) => !isPackage(path))) {
    fs.mkdirSync(join(folder, path), { recursive: true });
    fs.writeFileSync(join(folder, path, "package.json"), JSON.stringify(entry));
  }
  fs.writeFileSync(join(folder, "package-lock.json"), JSON.stringify({ lockfileVersion: 3, packages }));
  fs.cpSync(join(ROOT, ".npmrc"), join(folder, ".npmrc"));
  await step("Installing packages", NPM_CI, { cwd: folder, isBackground });
  fs.rmSync(join(folder, "node_modules", ".package-lock.json"), { force: true });
  moveMissing(folder, ROOT);
  fs.rmSync(folder, { recursive: true });
  if (wanted.some(([path, { optional }]) => !optional && !isPresent(path)))
    throw new Error("a package is still missing");
}

/** @type {(from: string, to: string) => void} */
function moveMissing(from, to) {
  if (!fs.lstatSync(to, { throwIfNoEntry: false })) fs.renameSync(from, to);
  else if (fs.lstatSync(from).isDirectory())
    for (const name of fs.readdirSync(from)) moveMissing(join(from, name), join(to, name));
}
