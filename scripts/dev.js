// `npm run dev`: `slalom start`, with pages that reload as they are edited, and a restart when any other source changes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { buildCheckout } from "./builds.js";
import { NO_TELEMETRY, ROOT } from "./run.js";

/** An editor's save is several events. */
const SETTLE_MS = 200;
const workspaces = ["apps", "packages"].flatMap((group) =>
  readdirSync(join(ROOT, group)).map((name) => join(group, name)),
);
// Next watches the rest of apps/web.
const folders = [
  ...workspaces.map((each) => (each === join("apps", "web") ? join(each, "src", "server") : join(each, "src"))),
  "packages/solver/kernel",
  "prisma",
];

let changed = new AbortController();
/** @type {NodeJS.Timeout | undefined} */
let timer;
for (const folder of folders) {
  watch(join(ROOT, folder), { recursive: true }, (_, name) => {
    if (/generated|\.test\.ts$/.test(name ?? "")) return;
    clearTimeout(timer);
    timer = setTimeout(() => changed.abort(), SETTLE_MS);
  });
}

for (;;) {
  changed = new AbortController();
  const isBuilt = await buildCheckout(["cli"]).then(
    () => true,
    (error) => console.error(error.message),
  );
  const args = [join(ROOT, "apps", "cli", "dist", "slalom.js"), "start", ...process.argv.slice(2)];
  // If this process is killed, the channel's closing stops `start`.
  const child = !isBuilt
    ? undefined
    : spawn(process.execPath, args, {
        stdio: ["inherit", "inherit", "inherit", "ipc"],
        env: { SLALOM_DATA: join(ROOT, "data"), ...process.env, ...NO_TELEMETRY, SLALOM_DEV: "1" },
      });
  const exited = child && once(child, "exit");
  if (!changed.signal.aborted) await once(changed.signal, "abort");
  console.error("A source changed: restarting.");
  if (child?.connected) child.send({ stopReason: "a source changed" });
  await exited;
}
