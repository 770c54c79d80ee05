// Runs `npm ci` unless the packages of the lockfile are installed.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, ROOT, runStep, withLock } from "./tools.js";

const NPM_CI = ["npm", "ci", "--ignore-scripts", "--include=dev", "--include=optional", "--prefer-offline"];

/** @type {(file: string) => Record<string, { version?: string, optional?: true, os?: string[], cpu?: string[], libc?: string[] }>} */
const readPackages = (file) => JSON.parse(readFileSync(join(ROOT, file), "utf8")).packages;

/** @returns {string | undefined} The folder of a package that is absent or outdated. */
function findMissing() {
  const otherLibc = "glibcVersionRuntime" in Object(process.report.getReport()).header ? /musl/ : /gnu|glibc/;
  // npm writes this list last, so an install that was stopped has none.
  const installed = attempt(() => readPackages("node_modules/.package-lock.json")) ?? {};
  return Object.entries(readPackages("package-lock.json")).find(([path, { version, optional, os, cpu, libc }]) => {
    // Binaries are optional packages, and npm reports success even when one of them failed to download.
    const isBinary = os?.includes(process.platform) && cpu?.includes(process.arch) && !/sharp|image/.test(path);
    const isNeeded = path.includes("node_modules") && (!optional || (isBinary && !otherLibc.test(`${path} ${libc}`)));
    return isNeeded && !(installed[path] && installed[path].version === version && existsSync(join(ROOT, path)));
  })?.[0];
}

export async function install() {
  if (!findMissing()) return;
  await withLock("install", async () => {
    if (findMissing()) await runStep("Installing packages", NPM_CI);
    if (findMissing()) throw new Error(`npm did not install ${findMissing()}: check the network, and try again`);
  });
}
