// Runs the tools that install and build.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { constants, setPriority } from "node:os";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
/** How a user runs Slalom in a checkout. Messages get it from SLALOM_COMMAND. */
export const CHECKOUT_COMMAND = "npm run -s slalom --";
export const IS_WINDOWS = process.platform === "win32";

Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", TURBO_TELEMETRY_DISABLED: "1", DO_NOT_TRACK: "1" });

/** Linux then leaves three quarters of the cores to a busy bot. At the lowest priority, a build could take an hour. */
const BACKGROUND_NICENESS = 5;
/** Our secrets, and the settings of an outer npm, such as `npm install -g` or `npm pack --dry-run`. */
const WITHHELD =
  /^(TOKEN|REDIS_URL|SLALOM_(\w*PASSWORD|WEBHOOK)|npm_config_(global|location|prefix|local_prefix|dry_run|omit|production|workspaces?|json|loglevel))$/i;
/** What Turbo and npm print around a tool's own error message. */
const NOISE = /^\s*($|> |npm error|• |cache miss|ERROR .*(command|run failed)|(Tasks|Cached|Time|Failed): )/;

/** @returns {NodeJS.ProcessEnv} */
export function makeToolEnvironment() {
  const env = { ...process.env };
  for (const name of Object.keys(env)) if (WITHHELD.test(name)) delete env[name];
  return env;
}

/**
 * Announces and runs one step of setting up. The step's output is shown only if it fails.
 * @param {string} doing
 * @param {string} command A shell command, since Windows cannot run npm without a shell.
 * @param {{ cwd?: string, isBackground?: boolean }} [options] A background step leaves the cores to a playing bot.
 * @returns {Promise<void>}
 */
export async function step(doing, command, { cwd = ROOT, isBackground = false } = {}) {
  console.error(`${doing}...`);
  const startedAt = performance.now();
  // The tools get a process group of their own, which a closing terminal does not reach. It ends with this process.
  // A priority that is set after the start would reach only the shell, which has started the tool by then.
  const line = isBackground && !IS_WINDOWS ? `nice -n ${BACKGROUND_NICENESS} ${command}` : command;
  const child = spawn(line, { cwd, shell: true, detached: !IS_WINDOWS, env: makeToolEnvironment() });
  const { pid } = child;
  if (isBackground && pid) lowerPriority(pid);
  // npm goes on installing after SIGTERM. Turbo needs SIGTERM, to end its tasks, which are in other groups.
  const isNpm = command.startsWith("npm");
  const endChild = () => (pid && !IS_WINDOWS ? process.kill(-pid, isNpm ? "SIGKILL" : "SIGTERM") : child.kill());
  const exit = (/** @type {NodeJS.Signals} */ signal) => process.exit(128 + constants.signals[signal]);
  const signals = ["SIGINT", "SIGTERM", ...(process.listenerCount("SIGHUP") > 0 ? [] : ["SIGHUP"])];
  for (const signal of signals) process.on(signal, exit);
  process.on("exit", endChild);

  /** @type {Buffer[]} */
  const chunks = [];
  child.stdin.end();
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => chunks.push(chunk));
  const [code] = await once(child, "close");
  for (const signal of signals) process.off(signal, exit);
  process.off("exit", endChild);
  const lines = stripVTControlCharacters(Buffer.concat(chunks).toString()).trim().split("\n");
  const causes = lines.filter((line) => !NOISE.test(line));
  if (code !== 0) throw new Error([`${doing} failed:`, ...(isNpm ? lines : causes).slice(-60)].join("\n"));
  console.error(`${doing}: done in ${Math.round((performance.now() - startedAt) / 1000)} s`);
}

/** @param {number} pid */
function lowerPriority(pid) {
  try {
    if (IS_WINDOWS) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
    // Linux shares the cores between sessions first, and each session has a priority of its own.
    writeFileSync(`/proc/${pid}/autogroup`, `${BACKGROUND_NICENESS}`, { flag: "r+" });
  } catch {
    // Not every system has priorities for sessions, or allows this change.
  }
}

/**
 * Ends the process with a failure's message and no stack.
 * @param {unknown} error
 * @returns {never}
 */
export function fail(error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
