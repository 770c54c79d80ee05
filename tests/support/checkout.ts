// A second checkout, in which tests can edit, build and start without touching this one's source, builds or data.
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readlinkSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { Program } from "@slalom/testing/processes";
import { scratch } from "@slalom/testing/scratch";
import { nameSource } from "../../scripts/builds.js";

/** It borrows this checkout's packages, its builds and Turbo's cache. Of the tests it has only the quickest. */
export function copyCheckout() {
  const folder = scratch("slalom");
  const link = (target, path) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(target, join(folder, path));
  };
  const files = execFileSync("git", ["ls-files", "-co", "--exclude-standard"], { encoding: "utf8" }).split("\n");
  for (const file of files.filter(existsSync))
    if (!/(?<!sim\/src\/generate)\.test\.ts$/.test(file)) cpSync(file, join(folder, file));
  execFileSync("git", ["init", "--quiet"], { cwd: folder });

  for (const name of readdirSync("node_modules").filter((name) => name !== "@slalom"))
    link(resolve("node_modules", name), `node_modules/${name}`);
  for (const name of readdirSync("node_modules/@slalom")) {
    link(readlinkSync(`node_modules/@slalom/${name}`), `node_modules/@slalom/${name}`);
    for (const own of [`apps/${name}/node_modules`, `packages/${name}/node_modules`].filter(existsSync))
      link(resolve(own), own);
  }
  cpSync("apps/cli/dist", join(folder, `.builds/cli-${Date.now()}-${nameSource()}/dist`), { recursive: true });
  link(resolve("apps/web/out"), `.builds/web-${Date.now()}-${nameSource()}`);

  const env = {
    npm_config_update_notifier: "false",
    TURBO_CACHE_DIR: process.env.TURBO_CACHE_DIR ?? resolve(".turbo/cache"),
    TURBO_TELEMETRY_DISABLED: "1",
    SLALOM_DATA: undefined,
  };
  return {
    folder,
    shell: (command, more) => new Program("sh", ["-c", command], { cwd: folder, env: { ...env, ...more } }),
  };
}
