/** Backups: one that a user asks for, and the automatic ones in the `-backups` folder beside the database. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { mkdir, readdir, rm, statfs } from "node:fs/promises";
import { join, resolve } from "node:path";
import { formatCommand, InputError, quoteForShell } from "@slalom/sim";
import { refuseDatabaseFile, resolveLinks } from "./database-files";
import { describeDbError, isDamageError } from "./errors";
import {
  checkIntegrity,
  copyDatabase,
  PARTIAL_SUFFIX,
  requireOurDatabase,
  writeCheckedCopy,
} from "./sqlite/checked-copy";
import { finishDisconnecting } from "./sqlite/connection";

export { checkIntegrity };

export interface Backup {
  readonly file: string;
  /** In milliseconds since the epoch. */
  readonly madeAt: number;
  readonly bytes: number;
}

const NUM_NEWEST_KEPT = 3;
/** An automatic backup must leave the database room to grow: as much again as the copy takes. */
const ROOM_FACTOR = 2;
const BACKUP_NAME = /^(\d{4}-\d\d-\d\dT\d\d)-(\d\d)-(\d\d)Z\.db$/;

const findBackupFolder = (dbFile: string): string => `${resolveLinks(dbFile)}-backups`;

/** A time in UTC for a file's name, such as `2024-04-20T05-30-00Z`. */
export const formatFileTime = (at: number): string =>
  `${new Date(at).toISOString().slice(0, 19).replaceAll(":", "-")}Z`;

/** Writes a checked copy of the database as of one moment, while other processes go on writing to the database. */
export async function backUp(dbFile: string, destination: string): Promise<void> {
  if (!existsSync(dbFile)) throw new InputError(`there is no database at ${dbFile}`);
  if (existsSync(destination)) throw new InputError(`${destination} already exists`);
  refuseDatabaseFile(destination, dbFile);
  // SQLite would apply that file to the copy.
  if (existsSync(`${destination}-wal`)) throw new InputError(`${destination}-wal is in the way: choose another name`);
  try {
    await copyDatabase(dbFile, destination);
  } catch (error) {
    throw new InputError(`cannot back up ${dbFile} to ${destination}: ${describeDbError(error)}`, { cause: error });
  } finally {
    await finishDisconnecting();
  }
}

/**
 * Adds a checked backup, and only then deletes older ones. It keeps the newest three, and also the largest, so that backups
 * of a database that was emptied by mistake never push out the last full one. For a damaged database it throws an error
 * that `isDamageError` recognises.
 */
export async function makeAutomaticBackup(dbFile: string, now: number): Promise<string> {
  const folder = findBackupFolder(dbFile);
  await mkdir(folder, { recursive: true });
  const leftovers = (await readdir(folder)).filter((name) => name.includes(PARTIAL_SUFFIX));
  for (const name of leftovers) await rm(join(folder, name), { force: true });

  const source = resolveLinks(dbFile);
  const { bavail, bsize } = await statfs(folder);
  if (bavail * bsize < ROOM_FACTOR * statSync(source).size)
    throw new Error(`the disk has too little room for a backup in ${folder}`);
  const file = join(folder, `${formatFileTime(now)}.db`);
  requireOurDatabase(source, dbFile);
  await writeCheckedCopy(source, file);

  const backups = listBackups(dbFile);
  // Of equally large ones, the newest.
  const largest = backups.toSorted((a, b) => b.bytes - a.bytes)[0];
  const outdated = backups.filter((backup) => backup.file !== file).slice(NUM_NEWEST_KEPT - 1);
  for (const backup of outdated.filter((each) => each !== largest)) {
    for (const suffix of ["", "-wal", "-shm"]) await rm(backup.file + suffix, { force: true });
  }
  return file;
}

/** The automatic backups, newest first. Each one passed its check when it was made. */
export function listBackups(dbFile: string): Backup[] {
  const folder = findBackupFolder(dbFile);
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names
    .filter((name) => BACKUP_NAME.test(name))
    .map((name) => ({
      file: join(folder, name),
      madeAt: Date.parse(name.replace(BACKUP_NAME, "$1:$2:$3Z")),
      bytes: statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0,
    }))
    .sort((a, b) => b.madeAt - a.madeAt);
}

/** The newest automatic backup that still passes its check. */
export async function findGoodBackup(dbFile: string): Promise<Backup | undefined> {
  for (const backup of listBackups(dbFile)) {
    try {
      requireOurDatabase(backup.file, backup.file);
      await checkIntegrity(backup.file);
      return backup;
    } catch (error) {
      if (!isDamageError(error) && !(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** What to do about a damaged database, with the command to run. */
export function describeRecovery(dbFile: string): string {
  const flag = `--db ${quoteForShell(resolve(dbFile))}`;
  return listBackups(dbFile).length > 0
    ? `stop the bot and run \`${formatCommand(`restore ${flag}`)}\`, which restores the newest good backup`
    : `stop the bot and run \`${formatCommand(`restore FILE ${flag}`)}\` with a backup of yours, or with --empty in place of FILE to start again`;
}
