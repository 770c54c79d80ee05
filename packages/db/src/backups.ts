/** Backups: one that a user asks for, and the automatic ones, which lie outside the checkout. */
import { accessSync, constants, existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync } from "node:fs";
import { statfs } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { formatCommand, InputError, quoteForShell } from "@slalom/runtime";
import { findStateFolder, formatFileTime, refuseDatabaseFile, resolveLinks } from "./database-files";
import { describeDbError } from "./errors";
import { hasMissingWork, listItems } from "./inventory";
import { finishClosing, withConnection } from "./sqlite/connection";
import { makeCopySql, writeCheckedCopy } from "./sqlite/copy";
import { checkDatabase } from "./sqlite/damage";
import { eraseStoredSecrets } from "./sqlite/stored-secrets";

/** `madeAt` is in milliseconds since the epoch. */
export type Backup = { readonly file: string; readonly madeAt: number };

const DAY_MS = 86_400_000;
/** The last backup of a contest or a run that was deleted is kept at least this long. */
const DELETED_WORK_MS = 30 * DAY_MS;
/** An automatic backup must leave the database room to grow: as much again as the copy takes. */
const ROOM_FACTOR = 2;
const BACKUP_NAME = /^(\d{4}-\d\d-\d\dT\d\d)-(\d\d)-([\d.]+)Z\.db$/;

/** The second folder is where 0.3.0 kept its backups. It also serves a user who has no home folder to write in. */
const listBackupFolders = (dbFile: string): string[] => [findStateFolder(dbFile), `${resolveLinks(dbFile)}-backups`];

function makeBackupName(dbFile: string, now: number, [folder = "", ...others] = listBackupFolders(dbFile)): string {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return join(folder, `${formatFileTime(now)}.db`);
  } catch (error) {
    if (others.length === 0) throw error;
    return makeBackupName(dbFile, now, others);
  }
}

const listFiles = (folder: string): string[] =>
  existsSync(`${folder}/.`) ? readdirSync(folder).map((name) => join(folder, name)) : [];

/** The automatic backups, newest first. */
export function listBackups(dbFile: string): Backup[] {
  const files = listBackupFolders(dbFile).flatMap(listFiles);
  return files
    .filter((file) => BACKUP_NAME.test(basename(file)))
    .map((file) => ({ file, madeAt: Date.parse(basename(file).replace(BACKUP_NAME, "$1:$2:$3Z")) }))
    .sort((a, b) => b.madeAt - a.madeAt);
}

/** Writes a checked copy of the database as of one moment, while other processes go on writing to the database. */
export async function backUp(dbFile: string, destination: string): Promise<void> {
  if (!existsSync(dbFile)) throw new InputError(`there is no database at ${dbFile}`);
  if (existsSync(destination)) throw new InputError(`${destination} already exists`);
  refuseDatabaseFile(destination, dbFile);
  // SQLite would apply that file to the copy.
  if (existsSync(`${destination}-wal`)) throw new InputError(`${destination}-wal is in the way: choose another name`);
  try {
    await writeCheckedCopy(dbFile, resolve(destination));
  } catch (error) {
    throw new InputError(`cannot back up ${dbFile} to ${destination}: ${describeDbError(error)}`, { cause: error });
  } finally {
    await finishClosing();
  }
}

/** Adds a checked backup, and only then thins out the older ones. A damaged database gets none, and `isDamageError` says so. */
export async function makeAutomaticBackup(dbFile: string, now = Date.now()): Promise<string> {
  if (listItems(dbFile).length === 0) {
    await checkDatabase(dbFile);
    throw new Error(`${dbFile} holds no contest and no run`);
  }
  const file = makeBackupName(dbFile, now);
  const folder = dirname(file);
  for (const leftover of listFiles(folder).filter((each) => basename(each).includes(".partial")))
    if (Date.now() - statSync(leftover).mtimeMs > DAY_MS) rmSync(leftover);
  const { bavail, bsize } = await statfs(folder);
  if (bavail * bsize < ROOM_FACTOR * statSync(dbFile).size)
    throw new Error(`the disk has too little room for a backup in ${folder}`);
  await writeCheckedCopy(dbFile, file);
  const earlier = listBackups(dbFile).filter((backup) => dirname(backup.file) === folder && backup.madeAt <= now);
  thinOut(earlier, now);
  return file;
}

/** A backup goes when its neighbours are close together for their age, so that about one is left for each doubling of age. */
function thinOut([newest, ...backups]: readonly Backup[], now: number): void {
  let newer = newest;
  for (const [i, backup] of backups.entries()) {
    const older = backups[i + 1];
    if (!newer || !older) return;
    const isSpare =
      newer.madeAt - older.madeAt <= 2 * (now - newer.madeAt) &&
      (now - newer.madeAt > DELETED_WORK_MS || !hasMissingWork(listItems(backup.file), listItems(newer.file)));
    if (isSpare) for (const suffix of ["", "-wal", "-shm"]) rmSync(backup.file + suffix, { force: true });
    else newer = backup;
  }
}

/** This copy is not checked, since damage that an earlier release never noticed must not keep its database from opening. */
export function backUpBeforeUpgrade(dbFile: string): string {
  const file = makeBackupName(dbFile, Date.now());
  withConnection(dbFile, (sqlite) => sqlite.exec(makeCopySql(`${file}.partial`)));
  renameSync(`${file}.partial`, file);
  return file;
}

/** Cleans the automatic backups, and the files that `restore` replaced. */
export function eraseSecretsFromCopies(dbFile: string): void {
  const path = resolveLinks(dbFile);
  const replaced = listFiles(dirname(path)).filter(
    (file) => file.startsWith(`${path}.replaced-`) && /Z(-\d+)?$/.test(file),
  );
  for (const file of [...listBackups(dbFile).map((backup) => backup.file), ...replaced]) {
    try {
      withConnection(file, eraseStoredSecrets, 0);
    } catch {
      // The copy is damaged or read-only. Whatever is read or restored from it is cleaned then.
    }
  }
}

/** What to do about a damaged database, with the command to run. */
export function describeRecovery(dbFile: string): string {
  const flag = `--db ${quoteForShell(resolve(dbFile))}`;
  return listBackups(dbFile).length > 0
    ? `stop the bot and run \`${formatCommand(`restore ${flag}`)}\`, which restores the newest good backup`
    : `stop the bot and run \`${formatCommand(`restore FILE ${flag}`)}\` with a backup of yours, or with --empty in place of FILE to start again`;
}
