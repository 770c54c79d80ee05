// npm runs this before it packs, and when it installs from git. It builds everything, and the library's types.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { buildCheckout } from "./builds.js";
import { fail, ROOT, step } from "./run.js";

try {
  // What Turbo restores from its cache goes on top of what is there.
  rmSync(join(ROOT, "apps", "cli", "dist"), { recursive: true, force: true });
  await buildCheckout(["cli", "web"]);
  await step("Writing the library's types", "npm run types --workspace @slalom/cli");
} catch (error) {
  fail(error);
}
