// `start` and `web` run this to get the dashboard's pages. It prints their folder, and stops if its input closes.
import { findUsableBuild } from "./builds.js";
import { fail } from "./run.js";

process.on("SIGHUP", () => {});
process.stderr.on("error", () => {});
process.stdin.on("end", () => process.exit(1)).resume();

console.log(await findUsableBuild("web", process.ppid).catch(fail));
process.stdin.destroy();
