// `node scripts/build.js TASK...` is `turbo run TASK...` for a checkout that may not be installed yet.
import { withLock } from "./lock.js";
import { install } from "./packages.js";
import { fail } from "./run.js";
import { runTasks } from "./turbo.js";

await install().catch(fail);
await withLock("cli", () => withLock("web", () => runTasks("Building", process.argv.slice(2)))).catch(fail);
