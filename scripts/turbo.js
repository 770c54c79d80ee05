// Turbo decides what is stale, and builds it in place: in each app's `dist` or `.next`.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { ROOT, step, toolEnvironment } from "./run.js";

/** @typedef {"cli" | "web"} App */

/** @type {Record<App, string>} */
const DOING = { cli: "Building Slalom", web: "Building the dashboard" };

/** @returns {string[]} The command. Turbo's own launcher would double the time that a look at the hashes takes. */
function turboCommand() {
  const { resolve } = createRequire(import.meta.url);
  const [system, suffix] = process.platform === "win32" ? ["windows", ".exe"] : [process.platform, ""];
  try {
    return [resolve(`@turbo/${system}-${process.arch.replace("x64", "64")}/bin/turbo${suffix}`)];
  } catch {
    return [process.execPath, resolve("turbo/bin/turbo")];
  }
}

/**
 * @param {App} app
 * @returns {{ hash: string, taskHashes: string[] }} Turbo's hash of all that goes into the app, and of each task on the way.
 */
export function hashOf(app) {
  const [file = "", ...args] = [...turboCommand(), "run", "build", `--filter=@slalom/${app}`, "--dry=json"];
  const output = execFileSync(file, args, {
    cwd: ROOT,
    env: toolEnvironment(),
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 2 ** 26,
  });
  /** @type {{ taskId: string, hash: string }[]} */
  const tasks = JSON.parse(output).tasks;
  const hash = tasks.find(({ taskId }) => taskId === `@slalom/${app}#build`)?.hash ?? "";
  return { hash, taskHashes: tasks.map((task) => task.hash) };
}

/**
 * The caller holds the lock.
 * @param {App} app
 * @param {{ isBackground?: boolean }} [options]
 * @returns {Promise<string>} The hash of what was built.
 */
export async function buildInPlace(app, options) {
  const command = `${turboCommand()
    .map((word) => `"${word}"`)
    .join(" ")} run build --filter=@slalom/${app} --output-logs=errors-only`;
  for (;;) {
    const before = hashOf(app);
    await step(DOING[app], command, options);
    const after = hashOf(app);
    if (after.hash === before.hash) return after.hash;
    // A source changed meanwhile, so Turbo may have cached new code under an old hash.
    for (const hash of before.taskHashes.filter((each) => !after.taskHashes.includes(each)))
      rmSync(join(ROOT, ".turbo", "cache", `${hash}.tar.zst`), { force: true });
  }
}
