import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Nothing here reports to anyone. */
export const NO_TELEMETRY = {
  NEXT_TELEMETRY_DISABLED: "1",
  TURBO_TELEMETRY_DISABLED: "1",
  CHECKPOINT_DISABLE: "1",
  DO_NOT_TRACK: "1",
};

/** Our secrets, and what an outer npm, such as `npm install -g` or `npm pack --dry-run`, would otherwise pass on to ours. */
const WITHHELD =
  /^(TOKEN|REDIS_URL|SLALOM_(\w*PASSWORD|WEBHOOK)|npm_config_(global|location|prefix|local_prefix|dry_run|omit|production|workspaces?|json|loglevel))$/i;

const IS_WINDOWS = process.platform === "win32";

/** @returns {NodeJS.ProcessEnv} */
export function toolEnvironment() {
  const env = { ...process.env };
  for (const name of Object.keys(env)) if (WITHHELD.test(name)) delete env[name];
  return { ...env, ...NO_TELEMETRY };
}

/**
 * Runs one step of setting up, and says so. Its output is shown only if it fails.
 * @param {string} doing
 * @param {string} command For the shell, without which Windows does not run npm.
 * @param {{ isBackground?: boolean }} [options] In the background, it takes only what a bot leaves of the cores.
 * @returns {Promise<void>}
 */
export async function step(doing, command, { isBackground = false } = {}) {
  console.error(`${doing}...`);
  const startedAt = performance.now();
  // In a process group of its own, which a closing terminal does not reach, and which ends with this process.
  const child = spawn(command, {
    cwd: ROOT,
    shell: true,
    detached: !IS_WINDOWS,
    stdio: ["ignore", "pipe", "pipe"],
    env: toolEnvironment(),
  });
  const { pid } = child;
  if (isBackground && pid) lowerPriority(pid);
  const endChild = () => (pid && !IS_WINDOWS ? process.kill(-pid) : child.kill());
  const exit = (/** @type {NodeJS.Signals} */ signal) => process.exit(128 + constants.signals[signal]);
  const signals = ["SIGINT", "SIGTERM", ...(process.listenerCount("SIGHUP") > 0 ? [] : ["SIGHUP"])];
  for (const signal of signals) process.on(signal, exit);
  process.on("exit", endChild);

  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  const [code] = await once(child, "close");
  for (const signal of signals) process.off(signal, exit);
  process.off("exit", endChild);
  if (code !== 0) throw new Error(`${doing} failed:\n${output.trim().split("\n").slice(-60).join("\n")}`);
  console.error(`${doing}: done in ${Math.round((performance.now() - startedAt) / 1000)} s`);
}

/**
 * Leaves about nine tenths of a core to a bot that wants it. At the very lowest priority, a build on a busy machine
 * would take an hour.
 * @param {number} pid
 */
function lowerPriority(pid) {
  const priority = constants.priority.PRIORITY_BELOW_NORMAL;
  try {
    setPriority(pid, priority);
    // Linux shares the cores between sessions first, and each has a priority of its own.
    if (process.platform === "linux") writeFileSync(`/proc/${pid}/autogroup`, `${priority}`);
  } catch {
    // Not every system has that, or allows it.
  }
}

/**
 * Ends the process with a failure's message alone.
 * @param {unknown} error
 * @returns {never}
 */
export function fail(error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
