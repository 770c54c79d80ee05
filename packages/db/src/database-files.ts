/**
 * The files that make up a database. Open none of them except through SQLite: when a process closes any descriptor of a
 * file, it loses all its locks on that file, and other processes can then corrupt the database.
 */
import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "@slalom/runtime";
import { findUserDataFolder } from "@slalom/runtime/installation";

const COMPANION_SUFFIX = /-(wal|shm|journal|bot|status|control|waiting)$/;

/** The absolute path with its symbolic links followed, as SQLite names the file. The file need not exist. */
export function resolveLinks(file: string): string {
  const path = resolve(file);
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(resolveLinks(dirname(path)), basename(path));
}

/** A folder outside the checkout, for what must outlive the database's own folder. It may not exist yet. */
export function findStateFolder(dbFile: string): string {
  const path = resolveLinks(dbFile);
  const hash = createHash("sha256").update(path).digest("hex").slice(0, 12);
  return join(findUserDataFolder(), "backups", `${basename(path)}-${hash}`);
}

/** Throws if writing to `path` would harm the database `dbFile`, or any database that a program has open. */
export function refuseDatabaseFile(path: string, dbFile?: string): void {
  const resolved = resolveLinks(path);
  const isDatabase = (file: string): boolean =>
    existsSync(`${file}-shm`) || (dbFile !== undefined && file === resolveLinks(dbFile));
  if ([resolved, resolved.replace(COMPANION_SUFFIX, "")].some(isDatabase))
    throw new InputError(`${path} is part of a database that is in use: choose another name`);
}

/** Root may write to anything, so the permissions are looked at too. */
export function isReadOnly(file: string): boolean {
  if (!existsSync(file)) return false;
  const path = resolveLinks(file);
  try {
    for (const each of [path, dirname(path), `${path}-wal`, `${path}-shm`].filter(existsSync))
      accessSync(each, constants.W_OK);
    return (statSync(path).mode & 0o222) === 0;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ENOENT";
  }
}

/** A time in UTC for a file's name, such as `2024-04-20T05-30-00.000Z`. */
export const formatFileTime = (at: number): string => new Date(at).toISOString().replaceAll(":", "-");
