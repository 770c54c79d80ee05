// A second checkout, in which tests can edit, build and start without touching this one's source, builds or data.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readlinkSync, symlinkSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { Program } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { locate } from "../../scripts/builds.js";
import { hashTasks } from "../../scripts/turbo.js";

/** It borrows this checkout's packages and Turbo's cache of its build. Of the tests it has only the quickest. */
export function copyCheckout() {
  const folder = scratch("slalom");
  const link = (target, path) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(target, join(folder, path));
  };
  const files = execFileSync("git", ["ls-files", "-co", "--exclude-standard"], { encoding: "utf8" }).split("\n");
  const hashes = hashTasks(["build", "kernel:checked"]);
  const cached = readdirSync(".turbo/cache")
    .filter((name) => [...hashes.values()].some((hash) => name.startsWith(hash)))
    .map((name) => `.turbo/cache/${name}`);
  for (const file of [...files, ...cached].filter(existsSync))
    if (!/(?<!sim\/src\/generate)\.test\.ts$/.test(file)) cpSync(file, join(folder, file));
  execFileSync("git", ["init", "--quiet"], { cwd: folder });

  for (const name of readdirSync("node_modules").filter((name) => name !== "@slalom"))
    link(resolve("node_modules", name), `node_modules/${name}`);
  for (const name of readdirSync("node_modules/@slalom")) {
    link(readlinkSync(`node_modules/@slalom/${name}`), `node_modules/@slalom/${name}`);
    for (const own of [`apps/${name}/node_modules`, `packages/${name}/node_modules`].filter(existsSync))
      link(resolve(own), own);
  }
  link(resolve("node_modules"), relative(".", join(locate("cli", hashes), "../node_modules")));

  const env = { npm_config_update_notifier: "false" };
  return {
    folder,
    shell: (command, more) => new Program("sh", ["-c", command], { cwd: folder, env: { ...env, ...more } }),
  };
}
