// Gets everything ready that the command needs, and then runs it in this process.
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { fail, NO_TELEMETRY, ROOT } from "./run.js";
import { BINDING, findBinding } from "./sqlite.js";

const { env, platform } = process;
const DIST = join(ROOT, "apps", "cli", "dist");
const [command = "help", ...rest] = process.argv.slice(2);
const isHelp = /^(help|-)/.test(command) || rest.includes("--help") || rest.includes("-h");
const needs = {
  pages: !isHelp && ["start", "web"].includes(command) && env.SLALOM_DEV !== "1",
  sqlite: !isHelp && !["solve", "eval", "arena", "worker"].includes(command),
};

/** Where each system keeps a user's application data. */
function userDataFolder() {
  if (platform === "win32") return join(env.LOCALAPPDATA ?? join(homedir(), "AppData", "Local"), "slalom");
  if (platform === "darwin") return join(homedir(), "Library", "Application Support", "slalom");
  return join(env.XDG_DATA_HOME || join(homedir(), ".local", "share"), "slalom");
}

async function prepare() {
  if (existsSync(join(ROOT, "turbo.json"))) {
    const { prepareCheckout, SQLITE } = await import("./checkout.js");
    // The children of `start` keep the build that it began with, so that a pull in mid-contest cannot delay a restart.
    if (!process.send) await prepareCheckout(needs);
    env.SLALOM_DATA ||= join(ROOT, "data");
    env.SLALOM_SQLITE_BINDING = join(SQLITE, BINDING);
    // `npm run` moves to the checkout's root, but file names are meant from where the user is.
    if (env.npm_lifecycle_event === "slalom" && env.INIT_CWD && join(process.cwd(), "/") === ROOT)
      process.chdir(env.INIT_CWD);
  } else {
    env.SLALOM_DATA ||= userDataFolder();
    if (needs.sqlite) env.SLALOM_SQLITE_BINDING = await findBinding(join(DIST, "sqlite"), env.SLALOM_DATA);
  }
}

Object.assign(env, NO_TELEMETRY);
await prepare().catch(fail);
await import(pathToFileURL(join(DIST, "slalom.js")).href);
