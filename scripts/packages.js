// The checkout's npm packages, as its lockfile lists them.
import { createHash } from "node:crypto";
import { copyFileSync, existsSync, linkSync, mkdirSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, step } from "./run.js";

/** @typedef {{ version?: string, optional?: boolean, dependencies?: object, optionalDependencies?: object }} Entry */

/**
 * @param {string} file
 * @returns {Record<string, Entry>} By path.
 */
function readLockfile(file) {
  return existsSync(join(ROOT, file)) ? JSON.parse(readFileSync(join(ROOT, file), "utf8")).packages : {};
}

/** @returns {boolean} Whether npm's record of what it installed has every package of the lockfile. */
export function isInstalled() {
  const installed = readLockfile("node_modules/.package-lock.json");
  return Object.entries(readLockfile("package-lock.json")).every(
    ([path, { version, optional }]) =>
      path === "" || optional || (path in installed && installed[path]?.version === version),
  );
}

/** @returns {Promise<void>} */
export async function install() {
  if (!isInstalled()) await step("Installing packages", "npm ci --ignore-scripts --include=dev");
}

/** @returns {{ paths: string[], hash: string }} The packages that the bundles load as they run. */
export function listRuntimePackages() {
  const locked = readLockfile("package-lock.json");
  const paths = new Set([""]);
  for (const path of paths) {
    for (const name of Object.keys({ ...locked[path]?.dependencies, ...locked[path]?.optionalDependencies })) {
      const found = [`${path}/node_modules/${name}`, `node_modules/${name}`].find((each) => each in locked);
      if (found) paths.add(found);
    }
  }
  const sorted = [...paths].slice(1).sort();
  const versions = sorted.map((path) => `${path}@${locked[path]?.version}`).join();
  return { paths: sorted, hash: createHash("sha256").update(versions).digest("hex").slice(0, 16) };
}

/**
 * Copies packages by hard links, which is quick and takes no space. An install replaces files, and so leaves these whole.
 * @param {readonly string[]} paths
 * @param {string} folder
 */
export function linkPackages(paths, folder) {
  for (const path of paths) if (existsSync(join(ROOT, path))) linkTree(join(ROOT, path), join(folder, path));
}

/**
 * @param {string} from
 * @param {string} to
 */
function linkTree(from, to) {
  if (existsSync(to)) return;
  mkdirSync(to, { recursive: true });
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isFile()) linkOrCopy(source, target);
  }
}

/**
 * @param {string} source
 * @param {string} target
 */
function linkOrCopy(source, target) {
  try {
    linkSync(source, target);
  } catch {
    copyFileSync(source, target);
  }
}
