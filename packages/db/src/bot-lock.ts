import { realpathSync } from "node:fs";
import { InputError } from "@slalom/sim";
import Sqlite from "better-sqlite3";

/** Long enough for a bot that was just killed to be gone. */
const PATIENCE_MS = 300;

/**
 * Claims a database for one bot, and returns the way to let go. The claim is SQLite's lock on a file beside the
 * database, which the system drops the moment that its holder dies, however it dies.
 */
export function lockForBot(file: string): () => void {
  const lock = new Sqlite(`${realpathSync(file)}-bot`, { timeout: PATIENCE_MS });
  try {
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code !== "SQLITE_BUSY") throw error;
    throw new InputError(`another bot is already using ${file}: stop it, or give this one its own --db`);
  }
  return () => lock.close();
}
