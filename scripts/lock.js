// Commands take turns to install and build. No library can do this, since the first turn installs the libraries.
// The holder keeps touching the lock file, so a lock that nobody holds always expires, whatever the file contains.
import { mkdirSync, readFileSync, rmSync, statSync, utimes, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "./run.js";

/** Each job has a lock of its own, so that a reload never waits for the dashboard. Locks are taken in this order. */
const JOBS = {
  cli: "building Slalom",
  web: "building the dashboard",
  packages: "installing packages",
  runtime: "copying packages",
};
const TOUCH_MS = 250;
const EXPIRY_MS = 2000;
/** If the file names a living process, that process may only be busy. */
const LIVING_EXPIRY_MS = 15_000;

/**
 * @template T
 * @param {keyof typeof JOBS} job
 * @param {(hasWaited: boolean) => Promise<T>} work
 * @returns {Promise<T>}
 */
export async function withLock(job, work) {
  const lock = join(ROOT, ".builds", `${job}.lock`);
  mkdirSync(dirname(lock), { recursive: true });
  let hasWaited = false;
  while (!tryLock(lock)) {
    if (!hasWaited) console.error(`Waiting for another process, which is ${JOBS[job]}...`);
    hasWaited = true;
    await sleep(TOUCH_MS);
  }
  const timer = setInterval(() => utimes(lock, new Date(), new Date(), () => {}), TOUCH_MS);
  try {
    return await work(hasWaited);
  } finally {
    clearInterval(timer);
    rmSync(lock, { force: true });
  }
}

/** @param {string} lock */
function tryLock(lock) {
  try {
    const expiry = isAlive(Number(readFileSync(lock, "utf8"))) ? LIVING_EXPIRY_MS : EXPIRY_MS;
    if (Math.abs(Date.now() - statSync(lock).mtimeMs) < expiry) return false;
  } catch (error) {
    if (hasCode(error, "ENOENT")) return create(lock);
  }
  rmSync(lock, { recursive: true, force: true });
  return create(lock);
}

/** @param {string} lock */
function create(lock) {
  try {
    writeFileSync(lock, `${process.pid}`, { flag: "wx" });
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}

/** @param {number} pid */
export function isAlive(pid) {
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}

/** @type {(error: unknown, code: string) => boolean} */
const hasCode = (error, code) => error instanceof Error && "code" in error && error.code === code;
