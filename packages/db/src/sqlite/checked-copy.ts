/** Copying and checking a whole database. SQLite does the work on a thread of its own, so the caller's thread stays free. */
import { chmod, open, rename, rm, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { InputError } from "@slalom/sim";
import AsyncLibsql from "libsql/promise";
import { DamageError } from "../errors";
import { DEFAULT_BUSY_TIMEOUT_MS, getResultCode, SQLITE, withConnection } from "./connection";
import { isBlank, listPendingMigrations } from "./migrate";
import { copyToTemporaryFile, isReadOnly } from "./read-only";

export const PARTIAL_SUFFIX = ".partial";

/** As `writeCheckedCopy`, for a file that a user has named. The file may be read-only, and must be a database of ours. */
export async function copyDatabase(file: string, destination: string): Promise<void> {
  const source = isReadOnly(file) ? copyToTemporaryFile(file) : resolve(file);
  requireOurDatabase(source, file);
  await writeCheckedCopy(source, resolve(destination));
}

/** Copies a database as of one moment. The destination appears only once the copy is whole, checked and on the disk. */
export async function writeCheckedCopy(source: string, destination: string): Promise<void> {
  const partial = `${destination}.${process.pid}${PARTIAL_SUFFIX}`;
  try {
    await rm(partial, { force: true });
    // Created here, so that the copy is never more readable than its source, and so that a failure names its cause.
    const handle = await open(partial, "wx", 0o600);
    try {
      await executeOffThread(source, `VACUUM INTO '${partial.replaceAll("'", "''")}'`);
      await checkIntegrity(partial);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await chmod(partial, (await stat(source)).mode | 0o200);
    await rename(partial, destination);
  } finally {
    for (const suffix of ["", "-journal"]) await rm(partial + suffix, { force: true }).catch(() => {});
  }
}

/** Reads every page and index, and throws for any damage. Other connections may go on writing meanwhile. */
export async function checkIntegrity(file: string): Promise<void> {
  // Only `exec` runs off this thread. It returns no rows, so a constraint turns a bad verdict into an error.
  const check = `PRAGMA temp_store = MEMORY;
    CREATE TEMP TABLE verdict (text CHECK (text = 'ok'));
    INSERT INTO verdict SELECT * FROM pragma_integrity_check(1, 'main')`;
  try {
    await executeOffThread(file, check);
  } catch (error) {
    throw getResultCode(error) === SQLITE.CONSTRAINT ? new DamageError("SQLite's integrity check failed") : error;
  }
}

/** Throws unless the file holds a database of this release of Slalom or an earlier one. `name` is for the message. */
export function requireOurDatabase(file: string, name: string): void {
  withConnection(file, DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => {
    listPendingMigrations(sqlite, name);
    if (isBlank(sqlite)) throw new InputError(`${name} is empty`);
  });
}

async function executeOffThread(file: string, sql: string): Promise<void> {
  // SQLite would create a missing file.
  await stat(file);
  const sqlite = new AsyncLibsql(file, { timeout: DEFAULT_BUSY_TIMEOUT_MS });
  try {
    await sqlite.exec(sql);
  } finally {
    sqlite.close();
  }
}
