/** A lock on a file, taken through SQLite. The operating system releases it as soon as its process ends, even by a crash. */
import { existsSync, truncateSync } from "node:fs";
import { findCode, isDamageError } from "../errors";
import { Connection, withConnection } from "./connection";

/** Long enough for a holder that was just killed to be gone. */
const WAIT_MS = 300;

/** Returns a function that releases the lock, or undefined if another process holds the lock. */
export function tryLock(file: string): (() => void) | undefined {
  const lock = new Connection(file, WAIT_MS);
  try {
    lock.exec("PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE");
    return () => lock.close();
  } catch (error) {
    lock.close();
    if (findCode(error, /BUSY/)) return undefined;
    if (!isDamageError(error)) throw error;
    // A lock file is meant to be empty, so a damaged one loses nothing.
    truncateSync(file);
    return tryLock(file);
  }
}

/** Whether another connection's lock keeps `sql` from running. The default needs only to read. */
export function isLocked(file: string, sql = "PRAGMA schema_version", waitMs = 0): boolean {
  try {
    if (existsSync(file)) withConnection(file, (sqlite) => sqlite.exec(sql), waitMs);
    return false;
  } catch (error) {
    return findCode(error, /BUSY/) !== undefined;
  }
}
