/** The dashboard's process, which `superviseDashboard` keeps running. Until its pages are built, it serves only its API. */
import { execFile } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { describeError, InputError } from "@slalom/runtime";
import { BUILD_FOLDER, CHECKOUT } from "@slalom/runtime/installation";
import { joinSupervisor, tellSupervisor } from "@slalom/runtime/supervisor";
import { makeDashboard } from "@slalom/web";
import { logEvent, logInBackground } from "../output/background-log";
import { explainListening, formatAddress } from "../processes/ports";
import type { DashboardInput, DashboardReport } from "../supervise-dashboard";
import { withDatabase } from "../with-database";

const USUAL_PORT = 3000;
const CHECK_MS = 500;
/** A build takes cores from the bot, so one that keeps failing is tried ever less often. */
const RETRY_SECONDS = { first: 5, longest: 600 };
const KILLED = /SIGKILL|Killed|\b137\b|out of memory/;

const { input, signal } = await joinSupervisor<DashboardInput>();
const { dbFile, host, access } = input;
const report: (message: DashboardReport) => void = tellSupervisor;
const findInode = (): number | undefined => statSync(dbFile, { throwIfNoEntry: false })?.ino;
// An installed copy has its pages ready.
let folder = CHECKOUT ? input.pagesFolder : join(BUILD_FOLDER, "../../web/out");
let problem = "The pages are being built.";

async function listen(server: Server, port = USUAL_PORT): Promise<number> {
  return once(server.listen(port, host), "listening").then(
    () => (server.address() as AddressInfo).port,
    (error) =>
      input.port === undefined && error.code === "EADDRINUSE" ? listen(server, port + 1) : Promise.reject(error),
  );
}

/** After a failed build, the last good pages are served if there are any. */
async function buildPages(announce: () => void, seconds = RETRY_SECONDS.first): Promise<void> {
  const builder = promisify(execFile)(process.execPath, [join(CHECKOUT ?? "", "scripts", "build-pages.js")]);
  builder.child.stderr?.once("data", announce).on("data", (line: string) => logInBackground(line.trim()));
  const built: { folder?: string; error?: string } = await builder
    .then(({ stdout }) => JSON.parse(stdout))
    .catch((error) => ({ error: error.signal ?? error.message }));
  folder = built.folder ?? folder;
  announce();
  if (!built.error) return report({ pagesFolder: folder });
  const cause = KILLED.test(built.error) ? "was killed, probably for lack of memory" : "failed";
  problem = `The build of the dashboard's pages ${cause}. It is tried again in ${seconds} s.`;
  for (const line of [...built.error.split("\n"), problem]) logEvent(line);
  setTimeout(buildPages, seconds * 1000, announce, Math.min(RETRY_SECONDS.longest, 4 * seconds));
}

try {
  // A database that has been removed is about to be put back, and an empty one would be in the way.
  while (input.hasListened && findInode() === undefined) await sleep(CHECK_MS, undefined, { signal });
  await withDatabase(dbFile, async (db) => {
    const inode = findInode();
    const findPages = (): string | { problem: string } => folder ?? { problem };
    const { server, close } = makeDashboard({ ...access, db, dbFile, host, findPages, log: logEvent });
    const port = await explainListening(host, input.port ?? USUAL_PORT, listen(server, input.port));
    report({ port, hasListened: true });
    const announce = (): void =>
      logInBackground(`${folder ? "Dashboard:" : "The dashboard will be at"} ${formatAddress(host, port)}`);
    if (folder) announce();
    else void buildPages(announce);
    while (!signal.aborted && (findInode() ?? inode) === inode)
      await sleep(CHECK_MS, undefined, { signal }).catch(() => {});
    await close();
    if (findInode() === inode) return;
    // Closing a database that was replaced would remove the new one's log.
    report({ failure: "the database file was replaced" });
    process.kill(process.pid, "SIGKILL");
  });
} catch (error) {
  report({ failure: describeError(error), isBadInput: error instanceof InputError });
}
process.exit();
