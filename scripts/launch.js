// Runs the command in this process. A checkout first makes the build, if the source has changed.
import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";

/** These are about the source as it is now, so an older build would give a false answer. */
const NEED_CURRENT_BUILD = /^(reload|solve|ceiling|bench|compare|rematch|simulate|tune|records|worker)$/;
/** These only talk to a running bot, and must not wait for a build of each half-made edit. */
const NEED_ANY_BUILD = /^(status|stop|use)$/;

async function findCheckoutBuild(command = "") {
  const [{ findBuild, findLastBuild }, { fail, ROOT }] = [await import("./builds.js"), await import("./tools.js")];
  // `npm run` moves to the checkout's root, but file names are meant from where the user is.
  const { npm_lifecycle_event: script = "", INIT_CWD } = process.env;
  if (/^(start|slalom)$/.test(script) && INIT_CWD && process.cwd() === ROOT) process.chdir(INIT_CWD);
  const last = NEED_ANY_BUILD.test(command) && findLastBuild("cli");
  return pathToFileURL(`${last || (await findBuild("cli", NEED_CURRENT_BUILD.test(command)).catch(fail))}/`);
}

// Node undoes what nohup does to this signal. A command whose output is not a terminal has no need of one.
if (!(process.stdout.isTTY && process.stderr.isTTY)) process.on("SIGHUP", () => {});
const isCheckout = existsSync(new URL("../turbo.json", import.meta.url));
const build = isCheckout ? await findCheckoutBuild(process.argv[2]) : new URL("../apps/cli/", import.meta.url);
await import(new URL("dist/slalom.js", build).href);
