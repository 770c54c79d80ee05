/**
 * One bot plays to one database. Its claim is SQLite's lock on a file beside the database, which the system drops the
 * moment that its holder dies, however it dies.
 */
import { existsSync, realpathSync } from "node:fs";
import { InputError } from "@slalom/sim";
import { connect, disconnect, resultCodeOf, SQLITE, withConnection } from "./sqlite/connection";

/** Long enough for a bot that was just killed to be gone. */
const BUSY_TIMEOUT_MS = 300;

const lockFileOf = (dbFile: string): string => `${realpathSync(dbFile)}-bot`;

/** Claims a database, and returns the way to release it. */
export function lockForBot(dbFile: string): () => void {
  const lock = connect(lockFileOf(dbFile), BUSY_TIMEOUT_MS);
  try {
    lock.exec("PRAGMA journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    disconnect(lock);
    if (resultCodeOf(error) !== SQLITE.BUSY) throw error;
    throw new InputError(`another bot is already using ${dbFile}: stop it, or give this one its own --db`);
  }
  return () => disconnect(lock);
}

export function isBotRunning(dbFile: string): boolean {
  if (!existsSync(lockFileOf(dbFile))) return false;
  try {
    withConnection(lockFileOf(dbFile), 0, (lock) => lock.exec("PRAGMA schema_version"));
    return false;
  } catch (error) {
    return resultCodeOf(error) === SQLITE.BUSY;
  }
}
