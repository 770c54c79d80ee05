// Runs npm and Turbo. No library can help here, since these scripts run before any is installed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { constants, getPriority } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

export const ROOT = dirname(import.meta.dirname);
export const BUILDS = join(ROOT, ".builds");
const IS_WINDOWS = process.platform === "win32";
/** Our secrets, and the settings of an outer npm, such as `npm install -g` or `npm pack --dry-run`. */
const WITHHELD = /^(TOKEN|REDIS_URL|SLALOM_.*|npm_config_(global|location|.*prefix|dry_run|omit|workspaces?|json))$/i;
/** What Turbo and npm print around a tool's own error message. */
const NOISE = /^\s*($|> |• |cache miss|npm error (Life|code 1$|path|work|loca|comm)|(Tasks|Cached|Time|Failed): )/;
const LOCK = { touchMs: 250, expiryMs: 10_000 };

/** @type {(doing: string, command: string[]) => Promise<void>} The command's output is shown only if it fails. */
export async function runStep(doing, [file = "", ...args]) {
  console.error(`${doing}...`);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !WITHHELD.test(name)));
  Object.assign(env, { TURBO_TELEMETRY_DISABLED: "1", NO_COLOR: "1", npm_config_loglevel: "error" });
  // The tool gets a process group of its own, which a closing terminal does not reach. It ends with this process.
  const child = spawn(file, args, { cwd: ROOT, env, detached: !IS_WINDOWS, shell: IS_WINDOWS && file === "npm" });
  // Linux shares the cores between sessions first, and each session has a priority of its own.
  attempt(() => fs.writeFileSync(`/proc/${child.pid}/autogroup`, `${getPriority()}`, { flag: "r+" }));
  // npm goes on installing after SIGTERM. Turbo needs SIGTERM, to end its tasks, which are in other groups.
  const end = () => process.kill((IS_WINDOWS ? 1 : -1) * Number(child.pid), file === "npm" ? "SIGKILL" : "SIGTERM");
  const exit = (/** @type {NodeJS.Signals} */ signal) => process.exit(128 + constants.signals[signal]);
  const signals = ["SIGINT", "SIGTERM", ...(process.listenerCount("SIGHUP") > 0 ? [] : ["SIGHUP"])];
  for (const signal of signals) process.on(signal, exit);
  process.on("exit", end);
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  const [stdout, stderr, [code, killedBy]] = await ended.finally(() => {
    for (const signal of signals) process.off(signal, exit);
    process.off("exit", end);
  });
  const causes = `${stdout}\n${stderr}\n${killedBy ?? ""}`.split("\n").filter((line) => !NOISE.test(line));
  if (code !== 0) throw new Error([`${doing} failed:`, ...causes.slice(-60)].join("\n"));
}

/** @type {<T>(job: string, work: () => Promise<T>) => Promise<T>} A lock expires unless its holder keeps touching it. */
export async function withLock(job, work) {
  const lock = join(BUILDS, `lock-${job}`);
  const release = () => fs.rmSync(lock, { recursive: true, force: true });
  fs.mkdirSync(BUILDS, { recursive: true });
  for (let tries = 0; !fs.mkdirSync(lock, { recursive: true }); tries++) {
    if (tries === 0) console.error("Waiting for another command, which is installing or building...");
    if (attempt(() => Math.abs(Date.now() - fs.statSync(lock).mtimeMs) > LOCK.expiryMs)) release();
    await sleep(LOCK.touchMs);
  }
  const timer = setInterval(() => fs.utimes(lock, new Date(), new Date(), () => {}), LOCK.touchMs);
  process.on("exit", release);
  return work().finally(() => {
    clearInterval(timer);
    process.off("exit", release);
    release();
  });
}

/** @type {<T>(work: () => T) => T | undefined} */
export function attempt(work) {
  try {
    return work();
  } catch {}
}

/** @type {(message: string) => never} */
export function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}
