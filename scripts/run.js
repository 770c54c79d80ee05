import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Nothing here phones home. */
export const NO_TELEMETRY = {
  NEXT_TELEMETRY_DISABLED: "1",
  TURBO_TELEMETRY_DISABLED: "1",
  CHECKPOINT_DISABLE: "1",
  DO_NOT_TRACK: "1",
};

/** What an outer npm, such as `npm install -g` or `npm pack --dry-run`, would otherwise pass on to ours. */
const OUTER_NPM =
  /^npm_config_(global|location|prefix|local_prefix|dry_run|omit|production|workspaces?|json|loglevel)$/i;

/**
 * Runs one step of setting up with npm, and says so. Its output is shown only if it fails.
 * @param {string} doing
 * @param {string} npmArguments
 * @param {{ cwd?: string, env?: Record<string, string> }} [options]
 * @returns {Promise<void>}
 */
export async function step(doing, npmArguments, { cwd = ROOT, env } = {}) {
  console.error(`${doing}...`);
  const startedAt = performance.now();
  const inherited = { ...process.env };
  for (const name of Object.keys(inherited)) if (OUTER_NPM.test(name)) delete inherited[name];
  const child = spawn(`npm ${npmArguments}`, [], {
    cwd,
    shell: true,
    stdio: ["ignore", "pipe", "pipe"],
    env: { ...inherited, ...NO_TELEMETRY, ...env },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  const [code] = await once(child, "close");
  if (code !== 0) throw new Error(`${doing} failed:\n${output.trim().split("\n").slice(-60).join("\n")}`);
  console.error(`${doing}: done in ${Math.round((performance.now() - startedAt) / 1000)} s`);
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
