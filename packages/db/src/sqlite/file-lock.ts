/** A claim on a file, held as SQLite's lock, which the system drops the moment that its holder dies, however it dies. */
import { existsSync } from "node:fs";
import { connect, disconnect, resultCodeOf, SQLITE, withConnection } from "./connection";

/** Long enough for a holder that was just killed to be gone. */
const BUSY_TIMEOUT_MS = 300;

/** Returns the way to release the lock, or nothing if another process has it. */
export function tryLock(file: string): (() => void) | undefined {
  const lock = connect(file, BUSY_TIMEOUT_MS);
  try {
    lock.exec("PRAGMA journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    disconnect(lock);
    if (resultCodeOf(error) === SQLITE.BUSY) return undefined;
    throw error;
  }
  return () => disconnect(lock);
}

export function isLocked(file: string): boolean {
  if (!existsSync(file)) return false;
  try {
    withConnection(file, 0, (lock) => lock.exec("PRAGMA schema_version"));
    return false;
  } catch (error) {
    return resultCodeOf(error) === SQLITE.BUSY;
  }
}
