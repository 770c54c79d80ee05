/** Replaces a database with a backup. Nothing is deleted: the replaced database stays beside the new one. */
import { existsSync, mkdirSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "@slalom/runtime";
import { type Backup, listBackups } from "./backups";
import { isBotRunning, lockForBot } from "./bot-lock";
import type { Database } from "./database";
import { formatFileTime, resolveLinks } from "./database-files";
import { describeDbError, isDamageError } from "./errors";
import { findLacking, hasMissingWork, type Item, listItems } from "./inventory";
import { finishClosing, withConnection } from "./sqlite/connection";
import { makeCopySql, writeCheckedCopy } from "./sqlite/copy";
import { checkDatabase } from "./sqlite/damage";
import { isLocked } from "./sqlite/file-lock";
import { migrate } from "./sqlite/migrate";

/** Long enough for a command such as `status` to end. */
const WAIT_FOR_OTHERS_MS = 1000;

export const isSound = (file: string): Promise<boolean> =>
  checkDatabase(file).then(
    () => true,
    () => false,
  );

/**
 * The automatic backup that `restore` takes by default: the newest good one that is not empty. But whoever restores a sound
 * database wants something back, so a backup with a contest or a run that it lacks comes first.
 */
export async function chooseBackup(dbFile: string): Promise<Backup | undefined> {
  const backups = listBackups(dbFile).map((backup) => ({ backup, items: listItems(backup.file) }));
  const present = (await isSound(dbFile)) ? listItems(dbFile) : [];
  for (const known of [present, []]) {
    for (const { backup, items } of backups)
      if (hasMissingWork(items, known) && (await isSound(backup.file))) return backup;
  }
  return undefined;
}

/**
 * Returns the new name of the replaced database, or undefined if there was none. With null for the backup, the database
 * starts again empty. `confirm` is told what the backup lacks, and can cancel the restore by throwing.
 */
export async function restoreDatabase(
  dbFile: string,
  backup: string | null,
  confirm?: (lacking: Item[]) => Promise<void>,
): Promise<string | undefined> {
  const path = resolveLinks(dbFile);
  if (existsSync(path) && !statSync(path).isFile()) throw new InputError(`${dbFile} is not a file`);
  if (backup !== null) requireOtherFile(backup, path);
  const refuseIfBotRuns = (): void => {
    if (isBotRunning(dbFile)) throw new InputError(`a bot is running on ${dbFile}: stop it first`);
  };
  refuseIfBotRuns();
  let unlock: (() => void) | undefined;
  return replace(path, async (replacement) => {
    if (backup !== null) await copyBackup(backup, replacement);
    prepareReplacement(replacement, path);
    await confirm?.(findLacking(listItems(path), listItems(replacement)));
    refuseIfBotRuns();
    unlock = lockForBot(path);
    await finishClosing();
    // A program with the old file open would go on using it, and its writes would be lost.
    if (isLocked(path, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE", WAIT_FOR_OTHERS_MS))
      throw new InputError(`another program has ${dbFile} open, perhaps the dashboard: stop it first`);
  }).finally(() => unlock?.());
}

/** For a bot whose database was removed while no process had it open. Returns a sentence for the log, if it did anything. */
export async function restoreIfMissing(dbFile: string): Promise<string | undefined> {
  // The dashboard may have made an empty database in its place by now.
  const isGone = !existsSync(dbFile) || (listItems(dbFile).length === 0 && (await isSound(dbFile)));
  const backup = isGone ? await chooseBackup(dbFile) : undefined;
  if (!backup) return undefined;
  await replace(resolveLinks(dbFile), (replacement) => copyBackup(backup.file, replacement));
  return `the database ${dbFile} was removed, and has been restored from ${backup.file}`;
}

/** Writes a database that is still open back to its name, from which it was removed. Returns a sentence for the log. */
export async function putBackDatabase(db: Database, dbFile: string): Promise<string> {
  const kept = await replace(resolveLinks(dbFile), (replacement) => db.$executeRawUnsafe(makeCopySql(replacement)));
  const other = kept ? `. The file that had taken its place is kept as ${kept}` : "";
  return `the database ${dbFile} was removed while in use, and has been put back whole${other}`;
}

export function requireOtherFile(backup: string, path: string): void {
  const source = statSync(backup, { bigint: true, throwIfNoEntry: false });
  const target = statSync(path, { bigint: true, throwIfNoEntry: false });
  if (!source?.isFile()) throw new InputError(`there is no backup file at ${backup}`);
  if (source.dev === target?.dev && source.ino === target.ino)
    throw new InputError(`${backup} is the database itself: name a backup`);
}

async function copyBackup(backup: string, destination: string): Promise<void> {
  try {
    await writeCheckedCopy(backup, destination);
  } catch (error) {
    const problem = isDamageError(error) ? "it is damaged or is no database: " : "";
    throw new InputError(`cannot restore ${backup}: ${problem}${describeDbError(error)}`, { cause: error });
  }
}

/** Migrates the replacement, and carries the counters of ids over to it, so that an old link never opens something new. */
function prepareReplacement(replacement: string, path: string): void {
  withConnection(replacement, (sqlite) => {
    migrate(sqlite, replacement);
    sqlite.exec("PRAGMA journal_mode = DELETE");
    try {
      if (existsSync(path)) sqlite.run("ATTACH ? AS old", [path]);
      sqlite.exec(`CREATE TEMP TABLE highest AS SELECT name, max(seq) FROM (
          SELECT * FROM main.sqlite_sequence UNION ALL SELECT * FROM old.sqlite_sequence) GROUP BY name;
        DELETE FROM main.sqlite_sequence; INSERT INTO main.sqlite_sequence SELECT * FROM highest`);
    } catch {
      // The present database is missing or damaged.
    }
  });
}

/** Puts the file that `write` makes at `path`. Returns the new name of the file that was there, unless that was empty. */
async function replace(path: string, write: (replacement: string) => Promise<unknown>): Promise<string | undefined> {
  const replacement = `${path}.${process.pid}.restoring`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    await write(replacement);
    const kept = statSync(path, { throwIfNoEntry: false })?.size
      ? `${path}.replaced-${formatFileTime(Date.now())}`
      : undefined;
    // SQLite applies a `-wal` file to whichever database has its name, so that file goes where the old database goes.
    for (const suffix of ["-wal", "-journal", "-shm", ""].filter((each) => existsSync(path + each))) {
      if (kept && suffix !== "-shm") renameSync(path + suffix, kept + suffix);
      else rmSync(path + suffix);
    }
    renameSync(replacement, path);
    return kept;
  } finally {
    rmSync(replacement, { force: true });
  }
}
