/** Replaces a database with a backup. Nothing is deleted: the replaced database stays beside the new one. */
import { existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "@slalom/sim";
import { formatFileTime } from "./backups";
import { isBotRunning, lockForBot } from "./bot-lock";
import { resolveLinks } from "./database-files";
import { describeDbError, isDamageError } from "./errors";
import { copyDatabase } from "./sqlite/checked-copy";
import { finishDisconnecting, getResultCode, SQLITE, withConnection } from "./sqlite/connection";

/** Long enough for a command such as `status` to end. */
const WAIT_FOR_OTHERS_MS = 1000;

/**
 * Returns the new name of the replaced database, or undefined if there was none. With null for the backup, the database
 * starts again empty. `confirm` is called once every check has passed, and can cancel the restore by throwing.
 */
export async function restoreDatabase(
  dbFile: string,
  backup: string | null,
  confirm?: () => Promise<void>,
): Promise<string | undefined> {
  const path = resolveLinks(dbFile);
  if (existsSync(path) && !statSync(path).isFile()) throw new InputError(`${dbFile} is not a file`);
  if (backup !== null) requireOtherFile(backup, path);
  refuseIfBotRuns(dbFile);
  const replacement = `${path}.${process.pid}.restoring`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    if (backup === null) writeFileSync(replacement, "");
    else await copyBackup(backup, replacement);
    await confirm?.();

    refuseIfBotRuns(dbFile);
    const unlock = lockForBot(path);
    try {
      await refuseIfOpen(path, dbFile);
      return replace(path, replacement);
    } finally {
      unlock();
    }
  } finally {
    rmSync(replacement, { force: true });
  }
}

function requireOtherFile(backup: string, path: string): void {
  const source = statSync(backup, { bigint: true, throwIfNoEntry: false });
  const target = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!source?.isFile()) throw new InputError(`there is no backup file at ${backup}`);
  if (source.dev === target?.dev && source.ino === target.ino)
    throw new InputError(`${backup} is the database itself: name a backup`);
}

function refuseIfBotRuns(dbFile: string): void {
  if (isBotRunning(dbFile)) throw new InputError(`a bot is running on ${dbFile}: stop it first`);
}

async function copyBackup(backup: string, destination: string): Promise<void> {
  try {
    await copyDatabase(backup, destination);
  } catch (error) {
    const problem = isDamageError(error) ? "it is damaged or is no database: " : "";
    throw new InputError(`cannot restore ${backup}: ${problem}${describeDbError(error)}`);
  }
}

/** A program with the old file open would go on using it, and its writes would be lost. */
async function refuseIfOpen(path: string, name: string): Promise<void> {
  await finishDisconnecting();
  if (!existsSync(path)) return;
  try {
    withConnection(path, WAIT_FOR_OTHERS_MS, (sqlite) =>
      sqlite.exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE"),
    );
  } catch (error) {
    // Any other error comes from the damage that the restore is meant to end.
    if (getResultCode(error) === SQLITE.BUSY)
      throw new InputError(`another program has ${name} open, perhaps the dashboard: stop it first`);
  }
}

/** SQLite applies a `-wal` file to whichever database has its name, so that file moves with the old database. */
function replace(path: string, replacement: string): string | undefined {
  const oldSuffixes = ["", "-wal", "-journal"].filter((suffix) => existsSync(path + suffix));
  const base = `${path}.replaced-${formatFileTime(Date.now())}`;
  let kept = base;
  for (let number = 2; existsSync(kept); number++) kept = `${base}-${number}`;
  for (const suffix of oldSuffixes) renameSync(path + suffix, kept + suffix);
  rmSync(`${path}-shm`, { force: true });
  renameSync(replacement, path);
  return oldSuffixes.includes("") ? kept : undefined;
}
