/** The recorder locks the `-bot` file beside the database. That keeps out a migration, a restore, and a bot in another container. */
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { makeSecondBotError } from "./bot-control";
import { resolveLinks } from "./database-files";
import { isLocked, tryLock } from "./sqlite/file-lock";

const findLockFile = (dbFile: string): string => `${resolveLinks(dbFile)}-bot`;

/** Returns a function that releases the lock. The database may be missing or damaged. */
export function lockForBot(dbFile: string): () => void {
  mkdirSync(dirname(dbFile), { recursive: true });
  const unlock = tryLock(findLockFile(dbFile));
  if (!unlock) throw makeSecondBotError(dbFile);
  return unlock;
}

export function isBotRunning(dbFile: string): boolean {
  return isLocked(findLockFile(dbFile));
}
