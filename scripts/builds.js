// Turbo builds in place, and commands run from a copy in `.builds/APP-TIME-SOURCE`, which nothing ever changes.
// Only an app's newest copy is started. So no process, whoever owns it, runs a copy that was replaced before the machine
// last booted, and only such copies are deleted.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { uptime } from "node:os";
import { join } from "node:path";
import { install } from "./install.js";
import { attempt, BUILDS, ROOT, runStep, withLock } from "./tools.js";

/** Where each part of a copy comes from. SQLite's binary is the one package that is not bundled. */
const COPIED = {
  cli: { dist: "apps/cli/dist", "node_modules/@libsql": "node_modules/@libsql" },
  web: { ".": "apps/web/out" },
};
const SOURCES = ["apps", "packages", "prisma", "scripts", "package.json", "package-lock.json", "tsconfig.base.json"];
const NOT_SOURCE = /^(node_modules|dist|out|generated|next-env\.d\.ts|\..*|.*\.(test\.tsx?|tsbuildinfo))$/;
const TURBO = [process.execPath, "node_modules/turbo/bin/turbo", "run", "--output-logs=errors-only"];
/** In case the clock was corrected after the boot. */
const MARGIN_MS = 86_400_000;

/** Asking Turbo whether anything has changed would take longer than most commands do. */
function hashSource(paths = SOURCES, hash = createHash("sha1")) {
  for (const path of paths) {
    const stats = fs.statSync(join(ROOT, path), { throwIfNoEntry: false });
    if (stats?.isFile()) hash.update(path).update(fs.readFileSync(join(ROOT, path)));
    for (const name of stats?.isDirectory() ? fs.readdirSync(join(ROOT, path)) : [])
      if (!NOT_SOURCE.test(name)) hashSource([`${path}/${name}`], hash);
  }
  return hash;
}
export const nameSource = () => hashSource().digest("hex").slice(0, 12);

/** @type {(doing: string, tasks: string[]) => Promise<string>} Returns the name of the source that was built. */
export async function runTasks(doing, tasks) {
  await install();
  const source = nameSource();
  await runStep(doing, [...TURBO, "--log-prefix=none", ...tasks]);
  if (nameSource() === source) return source;
  // A source changed during the build, so Turbo may have cached new code under an old hash.
  fs.rmSync(join(ROOT, ".turbo", "cache"), { recursive: true, force: true });
  return runTasks(doing, tasks);
}

/** @type {(app: string) => string[]} Oldest first. */
function listCopies(app) {
  const names = attempt(() => fs.readdirSync(BUILDS).sort()) ?? [];
  return names.flatMap((name) => (name.startsWith(`${app}-`) ? join(BUILDS, name) : []));
}
const getTime = (copy = "") => Number(copy.split("-").at(-2) ?? 0);
export const findLastBuild = (app = "") => listCopies(app).at(-1);

/** @type {(app: keyof typeof COPIED) => Promise<{ folder?: string, error?: string }>} On an error, the last build. */
export async function findBuild(app) {
  const isCurrent = () => attempt(() => findLastBuild(app)?.endsWith(nameSource()));
  const build = () => withLock(app, async () => (isCurrent() ? undefined : makeBuild(app)));
  const error = isCurrent() ? undefined : await build().catch(({ message }) => message);
  return { folder: findLastBuild(app), error };
}

/** @type {(app: keyof typeof COPIED) => Promise<void>} */
async function makeBuild(app) {
  const source = await runTasks(app === "cli" ? "Building Slalom" : "Building the dashboard", [`@slalom/${app}#build`]);
  const [partial, last = ""] = [join(BUILDS, `partial-${app}`), findLastBuild(app)];
  /** @type {(from: string, to: string) => boolean} A file that has not changed becomes a hard link, and takes no room. */
  const filter = (from, to) => {
    const earlier = to.replace(partial, () => last);
    attempt(() => fs.readFileSync(from).equals(fs.readFileSync(earlier)) && fs.linkSync(earlier, to));
    return !fs.existsSync(to);
  };
  fs.rmSync(partial, { recursive: true, force: true });
  for (const [to, from] of Object.entries(COPIED[app]))
    fs.cpSync(join(ROOT, from), join(partial, to), { recursive: true, dereference: true, filter });
  fs.renameSync(partial, join(BUILDS, `${app}-${Math.max(Date.now(), getTime(last) + 1)}-${source}`));
  const beforeBoot = listCopies(app).filter((copy) => getTime(copy) < Date.now() - uptime() * 1000 - MARGIN_MS);
  for (const copy of beforeBoot.slice(0, -1)) attempt(() => fs.rmSync(copy, { recursive: true }));
}
