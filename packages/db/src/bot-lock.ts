/** One bot plays to one database. Its claim is a lock on a file beside the database. */
import { realpathSync } from "node:fs";
import { InputError } from "@slalom/sim";
import { isLocked, tryLock } from "./sqlite/file-lock";

const lockFileOf = (dbFile: string): string => `${realpathSync(dbFile)}-bot`;

/** Claims a database, and returns the way to release it. */
export function lockForBot(dbFile: string): () => void {
  const unlock = tryLock(lockFileOf(dbFile));
  if (!unlock) throw new InputError(`another bot is already using ${dbFile}: stop it, or give this one its own --db`);
  return unlock;
}

export function isBotRunning(dbFile: string): boolean {
  return isLocked(lockFileOf(dbFile));
}
