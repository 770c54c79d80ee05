// `npm run dev`: `slalom start`, with pages that reload as they are edited, and a restart when any other source changes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join, relative, sep } from "node:path";
import { withLock } from "./lock.js";
import { install } from "./packages.js";
import { CHECKOUT_COMMAND, fail, ROOT } from "./run.js";
import { runTasks } from "./turbo.js";

/** One save in an editor can be several events. */
const SETTLE_MS = 200;
/** Build output, tests, and the pages, which Next watches. */
const IGNORED = /(^|\/)(node_modules|dist|generated|\.[^/]*)(\/|$)|\.test\.ts$|^apps\/web\/(?!src$|src\/server)/;

await install().catch(fail);
const { watch } = await import("chokidar");
let changed = new AbortController();
const settled = setTimeout(() => changed.abort(), SETTLE_MS);
const ignored = (/** @type {string} */ path) => IGNORED.test(relative(ROOT, path).replaceAll(sep, "/"));
const watcher = watch(["apps", "packages", "prisma"], { cwd: ROOT, ignoreInitial: true, ignored });
await Promise.all([once(watcher, "ready"), once(changed.signal, "abort")]);
watcher.on("all", () => settled.refresh());

for (;;) {
  changed = new AbortController();
  const built = await withLock("cli", () => runTasks("Building Slalom", ["@slalom/cli#build"])).catch((error) =>
    console.error(error.message),
  );
  // If this process is killed, the IPC channel closes, which stops `start`.
  const child =
    built &&
    spawn(process.execPath, [join(ROOT, "apps", "cli", "dist", "slalom.js"), "start", ...process.argv.slice(2)], {
      stdio: ["inherit", "inherit", "inherit", "ipc"],
      env: { SLALOM_DATA: join(ROOT, "data"), ...process.env, SLALOM_DEV: "1", SLALOM_COMMAND: CHECKOUT_COMMAND },
    });
  const exited = child && once(child, "exit");
  if (!changed.signal.aborted) await once(changed.signal, "abort");
  console.error("A source changed: restarting.");
  if (child?.connected) child.send({ stopReason: "a source changed" });
  await exited;
}
