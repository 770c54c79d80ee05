// Finds the build that the command should run from, making it if need be, and then runs it in this process.
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { CHECKOUT_COMMAND, fail, ROOT } from "./run.js";

const { env, platform, pid } = process;
const [command = "help"] = process.argv.slice(2);

/** These are about the source as it is now, so an older build would give a false answer. */
const NEED_CURRENT_BUILD = ["reload", "solve", "ceiling", "bench", "compare", "simulate", "tune", "records", "worker"];

/** Where each system keeps a user's application data. */
function getUserDataFolder() {
  if (platform === "win32") return join(env.LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "slalom");
  if (platform === "darwin") return join(homedir(), "Library", "Application Support", "slalom");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "slalom");
}

/** @returns {Promise<string>} */
async function findCheckoutBuild() {
  const { findCurrentBuild, findUsableBuild, findLastBuild } = await import("./builds.js");
  env.SLALOM_DATA ||= join(ROOT, "data");
  env.SLALOM_COMMAND = CHECKOUT_COMMAND;
  env.SLALOM_BUILDER = join(ROOT, "scripts", "build-pages.js");
  env.SLALOM_COMMIT_BUILDER = join(ROOT, "scripts", "build-commit.js");
  // `npm run` moves to the checkout's root, but file names are meant from where the user is.
  if (env.npm_lifecycle_event === "slalom" && env.INIT_CWD && join(process.cwd(), "/") === ROOT)
    process.chdir(env.INIT_CWD);

  // In a fresh clone, the bot's build leaves a core idle, so the pages get a head start. `start` asks for them later, and
  // reports any failure then.
  if (command === "start" && !existsSync(join(ROOT, "node_modules")))
    spawn(process.execPath, [env.SLALOM_BUILDER], { stdio: ["pipe", "ignore", "ignore"] }).on("error", () => {});

  if (NEED_CURRENT_BUILD.includes(command)) return findCurrentBuild("cli", pid);
  // A monitor asks for the status every minute, and must not set off a build of each half-made edit.
  return (command === "status" && findLastBuild("cli", pid)) || findUsableBuild("cli", pid);
}

function findInstalledBuild() {
  env.SLALOM_DATA ||= getUserDataFolder();
  return join(ROOT, "apps", "cli");
}

// Node undoes what nohup does to this signal. A command whose output is not a terminal has no need of one.
if (!(process.stdout.isTTY && process.stderr.isTTY)) process.on("SIGHUP", () => {});
const build = existsSync(join(ROOT, "turbo.json")) ? await findCheckoutBuild().catch(fail) : findInstalledBuild();

await import(pathToFileURL(join(build, "dist", "slalom.js")).href);
