/** Only one bot may record to a database. The bot holds a lock on the `-bot` file beside the database. */
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "@slalom/runtime";
import { resolveLinks } from "./database-files";
import { isLocked, tryLock } from "./sqlite/file-lock";

const findLockFile = (dbFile: string): string => `${resolveLinks(dbFile)}-bot`;

/** Returns a function that releases the lock. The database may be missing or damaged. */
export function lockForBot(dbFile: string): () => void {
  mkdirSync(dirname(dbFile), { recursive: true });
  const unlock = tryLock(findLockFile(dbFile));
  if (!unlock) throw new InputError(`another bot is already using ${dbFile}: stop it, or give this one its own --db`);
  return unlock;
}

export function isBotRunning(dbFile: string): boolean {
  return isLocked(findLockFile(dbFile));
}
