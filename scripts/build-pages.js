// Builds the dashboard's pages for `start` and `web`, and prints their folder. It stops when its standard input closes.
import { findUsableBuild } from "./builds.js";
import { fail } from "./run.js";

process.on("SIGHUP", () => {});
process.stderr.on("error", () => {});
process.stdin.on("end", () => process.exit(1)).resume();

console.log(await findUsableBuild("web", process.ppid).catch(fail));
process.stdin.destroy();
