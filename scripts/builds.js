// Turbo builds in place, and commands run from a copy in `.builds/APP-TIME-SOURCE`, which nothing ever changes.
// Only an app's newest copy is started. So no process, whoever owns it, runs a copy that was replaced before the machine
// last booted, and only such copies are deleted.
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { uptime } from "node:os";
import { dirname, join } from "node:path";
import { install } from "./install.js";
import { attempt, BUILDS, ROOT, runStep, withLock } from "./tools.js";

/** What each app's copy holds, and where that comes from. SQLite's binary is the one package that is not bundled. */
const COPIED = {
  cli: { dist: "apps/cli/dist", "node_modules/@libsql": "node_modules/@libsql" },
  web: { dist: "apps/web/.next" },
};
const SOURCES = ["apps", "packages", "prisma", "scripts", "package.json", "package-lock.json", "tsconfig.base.json"];
export const NOT_SOURCE = /^(node_modules|dist|out|generated|next-env\.d\.ts|\..*|.*\.(test\.tsx?|tsbuildinfo))$/;
/** In case the clock was corrected after the boot. */
const MARGIN_MS = 86_400_000;

/** @type {(path: string, skipped?: RegExp) => string[]} */
function listFiles(path, skipped) {
  const entries = fs.readdirSync(path, { withFileTypes: true }).filter(({ name }) => !skipped?.test(name));
  return entries.flatMap((entry) =>
    entry.isDirectory() ? listFiles(join(path, entry.name), skipped) : join(path, entry.name),
  );
}

/** Asking Turbo whether anything has changed would take longer than most commands do. */
function hashSource() {
  const hash = createHash("sha1");
  for (const file of SOURCES.flatMap((name) =>
    name.includes(".") ? join(ROOT, name) : listFiles(join(ROOT, name), NOT_SOURCE),
  ))
    hash.update(file.slice(ROOT.length)).update(attempt(() => fs.readFileSync(file)) ?? "");
  return hash.digest("hex").slice(0, 12);
}

/** @type {(doing: string, tasks: string[]) => Promise<string>} Returns the hash of the source that was built. */
export async function runTasks(doing, tasks) {
  await install();
  const source = hashSource();
  const turbo = [
    process.execPath,
    "node_modules/turbo/bin/turbo",
    "run",
    "--output-logs=errors-only",
    "--log-prefix=none",
  ];
  await runStep(doing, [...turbo, ...tasks]);
  if (hashSource() === source) return source;
  // A source changed during the build, so Turbo may have cached new code under an old hash.
  fs.rmSync(join(ROOT, ".turbo", "cache"), { recursive: true, force: true });
  return runTasks(doing, tasks);
}

/** @type {(app: string) => string[]} Oldest first. */
const listCopies = (app) =>
  (attempt(() => fs.readdirSync(BUILDS)) ?? [])
    .filter((name) => name.startsWith(app))
    .sort()
    .map((name) => join(BUILDS, name));
const getTime = (copy = "") => Number(copy.split("-").at(-2) ?? 0);
export const findLastBuild = (/** @type {keyof COPIED} */ app) => listCopies(app).at(-1);

/** @type {(app: keyof COPIED, mustBeCurrent?: boolean) => Promise<string>} Otherwise the last good build may stand in. */
export async function findBuild(app, mustBeCurrent) {
  const findCurrent = () => [findLastBuild(app)].find((copy) => copy?.endsWith(hashSource()));
  try {
    return findCurrent() ?? (await withLock(app, async () => findCurrent() ?? makeBuild(app)));
  } catch (error) {
    const last = findLastBuild(app);
    if (mustBeCurrent || !last) throw error;
    console.error(`${/** @type {Error} */ (error).message}\nwarning: going on with the last good build`);
    return last;
  }
}

/** @type {(app: keyof COPIED) => Promise<string>} */
async function makeBuild(app) {
  const source = await runTasks(app === "cli" ? "Building Slalom" : "Building the dashboard", [`@slalom/${app}#build`]);
  const partial = join(BUILDS, `partial-${app}`);
  const last = findLastBuild(app);
  fs.rmSync(partial, { recursive: true, force: true });
  for (const [to, from] of Object.entries(COPIED[app])) {
    for (const file of listFiles(join(ROOT, from))) {
      const name = join(to, file.slice(join(ROOT, from).length));
      const bytes = fs.readFileSync(file);
      fs.mkdirSync(dirname(join(partial, name)), { recursive: true });
      // A file that has not changed is a hard link, so a copy takes little room.
      attempt(
        () =>
          last && bytes.equals(fs.readFileSync(join(last, name))) && fs.linkSync(join(last, name), join(partial, name)),
      );
      if (!fs.existsSync(join(partial, name))) fs.writeFileSync(join(partial, name), bytes);
    }
  }
  const copy = join(BUILDS, `${app}-${Math.max(Date.now(), getTime(last) + 1)}-${source}`);
  fs.renameSync(partial, copy);
  const beforeBoot = listCopies(app).filter((each) => getTime(each) < Date.now() - uptime() * 1000 - MARGIN_MS);
  for (const unused of beforeBoot.slice(0, -1)) attempt(() => fs.rmSync(unused, { recursive: true }));
  return copy;
}
