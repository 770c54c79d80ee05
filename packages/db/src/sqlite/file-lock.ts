/** A lock on a file, taken through SQLite. The operating system releases it as soon as its process ends, even by a crash. */
import { existsSync, truncateSync } from "node:fs";
import { connect, disconnect, getResultCode, SQLITE, withConnection } from "./connection";

/** Long enough for a holder that was just killed to be gone. */
const BUSY_TIMEOUT_MS = 300;

/** Returns a function that releases the lock, or undefined if another process holds the lock. */
export function tryLock(file: string): (() => void) | undefined {
  const lock = connect(file, BUSY_TIMEOUT_MS);
  try {
    lock.exec("PRAGMA journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    disconnect(lock);
    if (getResultCode(error) === SQLITE.BUSY) return undefined;
    if (getResultCode(error) !== SQLITE.NOTADB) throw error;
    // A lock file is meant to be empty, so a damaged one loses nothing.
    truncateSync(file);
    return tryLock(file);
  }
  return () => disconnect(lock);
}

export function isLocked(file: string): boolean {
  if (!existsSync(file)) return false;
  try {
    withConnection(file, 0, (lock) => lock.exec("PRAGMA schema_version"));
    return false;
  } catch (error) {
    return getResultCode(error) === SQLITE.BUSY;
  }
}
