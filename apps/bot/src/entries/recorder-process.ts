/**
 * The process in which a live bot uses its database. A call to SQLite can block for any time, and a damaged file can
 * abort the whole process, so the database gets a process that does nothing else.
 */
import { statSync } from "node:fs";
import { closeDatabase, type Database, openDatabase } from "@slalom/db";
import { systemClock as clock } from "@slalom/runtime";
import type { RecorderListener, StoredRecord } from "../contracts";
import { Recorder, type RecordingOptions } from "../recording/recorder";
import { connect } from "../rpc";

export interface RecorderProcessData extends RecordingOptions {
  readonly dbFile: string;
}

/** Long enough for most locks of the dashboard. A longer lock is reported, and the write is tried again. */
const BUSY_TIMEOUT_MS = 500;
/** How soon a change of the team's settings reaches the player. */
const POLL_MS = 250;

const { dbFile, ...options }: RecorderProcessData = JSON.parse(process.argv[2] ?? "");
const channel = {
  postMessage: (message: object): unknown => process.send?.(message, undefined, undefined, () => {}),
  on: process.on.bind(process),
};
const findFileId = (): number | undefined => statSync(dbFile, { throwIfNoEntry: false })?.ino;
let opened: { db: Database; fileId: number | undefined } | undefined;

const { remote: monitor } = connect<RecorderListener>(channel, {
  open: () => recorder.open(),
  store: (record: StoredRecord) => recorder.store(record),
  idle: () => recorder.idle(),
  close: async () => {
    await recorder.close();
    if (opened) await closeDatabase(opened.db);
  },
});
const openDb = (): Database => {
  const db = openDatabase(dbFile, { busyTimeoutMs: BUSY_TIMEOUT_MS, isForBot: true });
  opened = { db, fileId: findFileId() };
  return db;
};
const recorder: Recorder = new Recorder({ ...options, clock, openDb, dbFile }, monitor);

setInterval(() => {
  void recorder.readTeamSettings();
  // SQLite would go on writing to a file that nobody can open any more. The next recorder opens the new file.
  if (opened && findFileId() !== opened.fileId) {
    console.error("the database file was deleted or replaced");
    process.exit(1);
  }
}, POLL_MS);

// Only the bot ends this process, after its last records. It does so by closing the channel, or by dying.
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => {});
process.on("disconnect", () => process.exit());
if (!process.connected) process.exit();
