// Installs and builds whatever a checkout lacks. With nothing to do, it takes a few dozen milliseconds.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT, step } from "./run.js";
import { BINDING, compileSqlite, loads } from "./sqlite.js";

export const SQLITE = join(ROOT, "node_modules", "better-sqlite3");
const STATE = join(ROOT, ".turbo");
const SOURCES = ["apps", "packages", "prisma", "package.json", "package-lock.json", "turbo.json", "tsconfig.base.json"];
const NOT_SOURCES = /^(node_modules|dist|generated|test|\..*|next-env\.d\.ts|.*\.test\.ts|.*\.tsbuildinfo)$/;
const OUTPUTS = { cli: "apps/cli/dist/slalom.js", web: "apps/web/.next/BUILD_ID" };

/**
 * @param {{ pages: boolean, sqlite: boolean }} needs The dashboard's pages and SQLite take longest, so only some wait for them.
 * @returns {Promise<void>}
 */
export async function prepareCheckout(needs) {
  const hash = hashSources();
  /** @type {(keyof typeof OUTPUTS)[]} */
  const wanted = needs.pages ? ["cli", "web"] : ["cli"];
  const staleApps = () =>
    wanted.filter((app) => read(join(STATE, `${app}.built`)) !== hash || !existsSync(join(ROOT, OUTPUTS[app])));
  const lacksSqlite = () => needs.sqlite && !loads(join(SQLITE, BINDING));
  if (isInstalled() && staleApps().length === 0 && !lacksSqlite()) return;

  await alone(async () => {
    if (!isInstalled()) await step("Installing packages", "ci --ignore-scripts --include=dev");
    const apps = staleApps();
    const build = async () => {
      const filters = apps.map((app) => `--filter=@slalom/${app}`).join(" ");
      await step(
        `Building ${apps.includes("web") ? "Slalom and its dashboard" : "Slalom"}`,
        `exec --no -- turbo run build ${filters}`,
      );
      for (const app of apps) writeFileSync(join(STATE, `${app}.built`), hash);
    };
    await Promise.all([apps.length > 0 && build(), lacksSqlite() && compileSqlite(SQLITE)]);
  });
}

/** @param {string} file */
function read(file) {
  return existsSync(file) ? readFileSync(file, "utf8") : undefined;
}

/** Whether npm's record of what it installed has every package of the lockfile. */
function isInstalled() {
  const installed = JSON.parse(read(join(ROOT, "node_modules", ".package-lock.json")) ?? "{}").packages ?? {};
  /** @type {Record<string, { version?: string, optional?: boolean, devOptional?: boolean }>} */
  const locked = JSON.parse(read(join(ROOT, "package-lock.json")) ?? "{}").packages ?? {};
  return Object.entries(locked).every(
    ([path, { version, optional }]) =>
      path === "" || optional || (path in installed && installed[path].version === version),
  );
}

function hashSources() {
  const hash = createHash("sha256");
  /** @param {string} folder @param {(name: string) => boolean} isSource */
  const visit = (folder, isSource) => {
    for (const entry of readdirSync(folder, { withFileTypes: true }).filter(({ name }) => isSource(name))) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) visit(path, (name) => !NOT_SOURCES.test(name));
      else hash.update(entry.name).update(readFileSync(path));
    }
  };
  visit(ROOT, (name) => SOURCES.includes(name));
  return hash.digest("hex");
}

/**
 * Commands that start together take turns, so that one never builds on another's half-done install.
 * @param {() => Promise<void>} work
 */
async function alone(work) {
  const lock = join(STATE, "preparing.pid");
  mkdirSync(STATE, { recursive: true });
  for (let hasSaid = false; !claim(lock); hasSaid = true) {
    if (!hasSaid) console.error(`Waiting for the build in process ${read(lock)}...`);
    await sleep(500);
  }
  try {
    await work();
  } finally {
    rmSync(lock, { force: true });
  }
}

/** @param {string} lock */
function claim(lock) {
  try {
    writeFileSync(lock, String(process.pid), { flag: "wx" });
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== "EEXIST") throw error;
  }
  try {
    process.kill(Number(read(lock)), 0);
  } catch {
    // Its holder is gone.
    rmSync(lock, { force: true });
  }
  return false;
}
