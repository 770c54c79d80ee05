/**
 * The process in which a live bot uses its database. A call to SQLite can block for any time, and a damaged file can
 * abort the whole process, so the database gets a process that does nothing else.
 */
import { statSync } from "node:fs";
import {
  closeDatabase,
  type Database,
  describeDbError,
  isDamageError,
  isTransientError,
  lockForBot,
  openDatabase,
  putBackDatabase,
  restoreIfMissing,
} from "@slalom/db";
import { GameClient } from "@slalom/protocol";
import { systemClock as clock, InputError } from "@slalom/runtime";
import { joinSupervisor, tellSupervisor } from "@slalom/runtime/supervisor";
import { createBirpc } from "birpc";
import { makeFetch } from "../connection/http";
import type { RecorderHandle, RecorderListener, StorageFailure } from "../contracts";
import type { RecorderInput } from "../live/recorder-link";
import { openRecorder } from "../recording/recorder";

/** Long enough for most locks of the dashboard. A longer lock is reported, and the write is tried again. */
const BUSY_TIMEOUT_MS = 500;
const FILE_CHECK_MS = 250;

// No signal stops this process. The bot ends it, after its last records.
const { dbFile, server, token, backfill, isRestart } = (await joinSupervisor<RecorderInput>()).input;
process.on("disconnect", () => process.exit());
if (!process.connected) process.exit();

let opened: { readonly db: Database; readonly fileId: number | undefined } | undefined;
let unlock: (() => void) | undefined;
let puttingBack: Promise<StorageFailure> | undefined;

const bot = createBirpc<RecorderListener, RecorderHandle>(
  {
    store: (record) => checkFile() ?? recorder.store(record),
    keepQuiet: (from, until) => recorder.keepQuiet(from, until),
    idle: () => recorder.idle(),
    close: async () => {
      await recorder.close();
      if (opened && !(await checkFile())) await closeDatabase(opened.db);
      unlock?.();
    },
  },
  { post: tellSupervisor, on: (onMessage) => void process.on("message", onMessage), timeout: -1 },
);
const client = new GameClient({ server, token, fetch: makeFetch(server) });
const recorder: RecorderHandle = openRecorder({ clock, client, backfill, dbFile, getDb }, bot);

const restored = isRestart ? await restoreIfMissing(dbFile).catch(describeDbError) : undefined;
if (restored) bot.warn(restored);
setInterval(checkFile, FILE_CHECK_MS);
await bot.opened(findRefusal());

function getDb(): Database {
  unlock ??= lockForBot(dbFile);
  const options = { busyTimeoutMs: BUSY_TIMEOUT_MS, isForBot: true, onUpgrade: bot.info };
  opened ??= { db: openDatabase(dbFile, options), fileId: findFileId() };
  return opened.db;
}

/** Why Slalom must not use this file, if that is so. Any other trouble shows when something is stored. */
function findRefusal(): string | undefined {
  try {
    getDb();
  } catch (error) {
    if (error instanceof InputError && !isDamageError(error) && !isTransientError(error)) return error.message;
  }
}

function findFileId(): number | undefined {
  return statSync(dbFile, { throwIfNoEntry: false })?.ino;
}

/** SQLite would go on writing to a file that was removed. Nothing more is stored until that file is back under its name. */
function checkFile(): Promise<StorageFailure> | undefined {
  if (opened && findFileId() !== opened.fileId) puttingBack ??= putBack(opened.db);
  return puttingBack;
}

/** Ends this process, unless it is worth trying again. The next recorder opens the new file, or restores a backup. */
async function putBack(db: Database): Promise<StorageFailure> {
  try {
    await bot.announce(await putBackDatabase(db, dbFile));
  } catch (error) {
    puttingBack = undefined;
    const cause = `it was removed, and cannot be put back: ${describeDbError(error)}`;
    if (!isDamageError(error)) return { kind: "transient", cause };
  }
  // Closing the old file would delete the new one's log.
  console.error("it has to open the new file");
  process.kill(process.pid, "SIGKILL");
  return { kind: "transient", cause: "the recorder is restarting" };
}
