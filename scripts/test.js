// `npm test`: builds what is missing, then runs Vitest with any further arguments.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildCheckout } from "./builds.js";
import { fail, NO_TELEMETRY, ROOT, step } from "./run.js";

await buildCheckout(["cli", "web"]).catch(fail);
await step("Building the checked kernel", "turbo run kernel:checked").catch(fail);
const vitest = [join(ROOT, "node_modules", "vitest", "vitest.mjs"), "run", ...process.argv.slice(2)];
process.exitCode =
  spawnSync(process.execPath, vitest, { cwd: ROOT, stdio: "inherit", env: { ...process.env, ...NO_TELEMETRY } })
    .status ?? 1;
