// Builds the dashboard's pages for `start` and `web`, and prints their `folder` and any `error` as JSON.
import { setPriority } from "node:os";
import { findBuild } from "./builds.js";
import { attempt } from "./tools.js";

// Linux then leaves three quarters of the cores to a busy bot. At the lowest priority, a build could take an hour.
attempt(() => setPriority(5));
// It outlives the terminal, and ends with its parent.
process.stderr.on("error", () => {});
process.stdin.on("end", () => process.exit(1)).resume();
process.stdout.write(JSON.stringify(await findBuild("web")), () => process.exit());
