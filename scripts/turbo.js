// Turbo decides what is out of date, and builds it in place: in each app's `dist` or `.next`.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { IS_WINDOWS, makeToolEnvironment, ROOT, step } from "./run.js";

/** @returns {string[]} The command. Going through Turbo's own launcher would slow down every `slalom` command. */
function findTurbo() {
  const { resolve } = createRequire(import.meta.url);
  const platform = `${IS_WINDOWS ? "windows" : process.platform}-${process.arch.replace("x64", "64")}`;
  try {
    return [resolve(`@turbo/${platform}/bin/turbo${IS_WINDOWS ? ".exe" : ""}`)];
  } catch {
    return [process.execPath, resolve("turbo/bin/turbo")];
  }
}

/**
 * @param {readonly string[]} tasks
 * @returns {Map<string, string>} Turbo's hash of the inputs of these tasks, and of the tasks that they depend on.
 */
export function hashTasks(tasks) {
  const [file = "", ...args] = [...findTurbo(), "run", ...tasks, "--dry=json", "--cache="];
  const output = execFileSync(file, args, { cwd: ROOT, env: makeToolEnvironment(), stdio: "pipe", maxBuffer: 2 ** 26 });
  /** @type {{ tasks: { taskId: string, hash: string }[] }} */
  const plan = JSON.parse(output.toString());
  return new Map(plan.tasks.map(({ taskId, hash }) => [taskId, hash]));
}

/**
 * The caller holds the lock of each app that the tasks build.
 * @param {string} doing
 * @param {readonly string[]} tasks
 * @param {{ isBackground?: boolean }} [options]
 * @returns {Promise<Map<string, string>>} The hashes of what was built.
 */
export async function runTasks(doing, tasks, options) {
  const command = [
    ...findTurbo().map((word) => `"${word}"`),
    "run",
    ...tasks,
    "--output-logs=errors-only --log-prefix=none",
  ];
  for (;;) {
    const before = hashTasks(tasks);
    await step(doing, command.join(" "), options);
    const after = hashTasks(tasks);
    const outdated = [...before].filter(([task, hash]) => after.get(task) !== hash);
    if (outdated.length === 0) return after;
    // A source changed during the build, so Turbo may have cached new code under an old hash.
    for (const [, hash] of outdated) rmSync(join(ROOT, ".turbo", "cache", `${hash}.tar.zst`), { force: true });
  }
}
