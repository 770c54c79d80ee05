// Commands take turns to install and build. No library can do this, since the first turn installs the libraries.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "./run.js";

const LOCK = join(ROOT, ".builds", "lock");
const RETRY_MS = 250;

/**
 * @template T
 * @param {() => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function withLock(work) {
  for (let hasSaid = false; !tryLock(); hasSaid = true) {
    if (!hasSaid) console.error(`Waiting for the build in process ${holder()}...`);
    await sleep(RETRY_MS);
  }
  try {
    return await work();
  } finally {
    unlock();
  }
}

/** @returns {boolean} */
export function tryLock() {
  const pid = holder();
  // A container gives each run the same process id.
  if (pid !== undefined && (pid === process.pid || !isAlive(pid))) unlock();
  mkdirSync(dirname(LOCK), { recursive: true });
  try {
    writeFileSync(LOCK, `${process.pid}`, { flag: "wx" });
    return true;
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code === "EEXIST") return false;
    throw error;
  }
}

export function unlock() {
  rmSync(LOCK, { force: true });
}

/**
 * @param {number} pid
 * @returns {boolean}
 */
export function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return /** @type {NodeJS.ErrnoException} */ (error).code === "EPERM";
  }
}

function holder() {
  try {
    return Number(readFileSync(LOCK, "utf8")) || undefined;
  } catch {
    return undefined;
  }
}
