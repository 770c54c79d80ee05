// Builds the dashboard's pages for `start` and `web`, and prints `{ folder }` or `{ error }`.
import { setPriority } from "node:os";
import { findBuild } from "./builds.js";
import { attempt } from "./tools.js";

// Linux then leaves three quarters of the cores to a busy bot. At the lowest priority, a build could take an hour.
attempt(() => setPriority(5));
process.on("SIGHUP", () => {});
process.stderr.on("error", () => {});
process.stdin.on("end", () => process.exit(1)).resume();
console.log(
  JSON.stringify(
    await findBuild("web").then(
      (folder) => ({ folder }),
      ({ message }) => ({ error: message }),
    ),
  ),
);
process.stdin.destroy();
