// Runs the command in this process. A checkout first makes the build, if the source has changed.
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { findBuild, findLastBuild } from "./builds.js";
import { fail, ROOT } from "./tools.js";

/** These are about the source as it is now, so an older build would give a false answer. */
const NEED_CURRENT_BUILD = /^(reload|solve|ceiling|bench|compare|rematch|simulate|tune|records|worker)$/;
/** These only talk to a running bot, and must not wait for a build of each half-made edit. */
const NEED_ANY_BUILD = /^(status|stop|use)$/;

async function findCheckoutBuild(command = "") {
  // `npm run` moves to the checkout's root, but file names are meant from where the user is.
  const { npm_lifecycle_event: script = "", INIT_CWD } = process.env;
  if (/^(start|slalom)$/.test(script) && INIT_CWD && process.cwd() === ROOT) process.chdir(INIT_CWD);
  if (NEED_ANY_BUILD.test(command) && findLastBuild("cli")) return findLastBuild("cli");
  const { folder, error } = await findBuild("cli");
  if (error && (!folder || NEED_CURRENT_BUILD.test(command))) fail(error);
  if (error) console.error(`${error}\nwarning: going on with the last good build`);
  return folder;
}

// Node undoes what nohup does to this signal. A command whose output is not a terminal has no need of one.
if (!(process.stdout.isTTY && process.stderr.isTTY)) process.on("SIGHUP", () => {});
const folder = existsSync(`${ROOT}/turbo.json`) ? await findCheckoutBuild(process.argv[2]) : `${ROOT}/apps/cli`;
await import(pathToFileURL(`${folder}/dist/slalom.js`).href);
