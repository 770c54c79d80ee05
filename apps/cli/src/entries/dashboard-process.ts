/** The dashboard's process, which `superviseDashboard` keeps running. */
import { once } from "node:events";
import { statSync } from "node:fs";
import type { Server } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { describeError, InputError } from "@slalom/runtime";
import { joinSupervisor, tellSupervisor } from "@slalom/runtime/supervisor";
import { makeDashboard } from "@slalom/web";
import { logWithTime } from "../output/terminal";
import { explainListening } from "../processes/ports";
import type { DashboardInput, DashboardReport, Pages } from "../supervise-dashboard";
import { withDatabase } from "../with-database";

const USUAL_PORT = 3000;
const CHECK_MS = 500;

let pages: Pages = { problem: "The dashboard is starting." };
process.on("message", (message: { pages?: Pages }) => {
  pages = message.pages ?? pages;
});
const { input, signal } = await joinSupervisor<DashboardInput>();
const { dbFile, host, port, access, isRestart } = input;
const report: (message: DashboardReport) => void = tellSupervisor;
const findInode = (): number | undefined => statSync(dbFile, { throwIfNoEntry: false })?.ino;
const pause = (): Promise<void> => sleep(CHECK_MS, undefined, { signal }).catch(() => {});

async function listen(server: Server, wanted = USUAL_PORT): Promise<unknown> {
  return once(server.listen(wanted, host), "listening").catch((error) =>
    port === undefined && error.code === "EADDRINUSE" ? listen(server, wanted + 1) : Promise.reject(error),
  );
}

try {
  // A database that has been removed is about to be put back, and an empty one would be in the way.
  while (isRestart && findInode() === undefined) await sleep(CHECK_MS, undefined, { signal });
  await withDatabase(dbFile, async (db) => {
    const inode = findInode();
    const { server, close } = makeDashboard({ ...access, db, dbFile, host, findPages: () => pages, log: logWithTime });
    await explainListening(host, port ?? USUAL_PORT, listen(server, port));
    report({ port: (server.address() as AddressInfo).port });
    while (!signal.aborted && (findInode() ?? inode) === inode) await pause();
    await close();
    if (findInode() === inode) return;
    // Closing a database that was replaced would remove the new one's log.
    report({ failure: "the database file was replaced", isBadInput: false });
    process.kill(process.pid, "SIGKILL");
  });
} catch (error) {
  report({ failure: describeError(error), isBadInput: error instanceof InputError });
}
process.exit();
