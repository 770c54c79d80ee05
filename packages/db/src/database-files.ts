/**
 * The files that make up a database. Open none of them except through SQLite: when a process closes any descriptor of a
 * file, it loses all its locks on that file, and other processes can then corrupt the database.
 */
import { existsSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "@slalom/sim";

const COMPANION_SUFFIX = /-(wal|shm|journal|bot|status)$/;

/** The absolute path with its symbolic links followed, as SQLite names the file. The file need not exist. */
export function resolveLinks(file: string): string {
  const path = resolve(file);
  if (existsSync(path)) return realpathSync(path);
  return path === dirname(path) ? path : join(resolveLinks(dirname(path)), basename(path));
}

/** Throws if writing to `path` would harm the database `dbFile`, or any database that a program has open. */
export function refuseDatabaseFile(path: string, dbFile?: string): void {
  const resolved = resolveLinks(path);
  const isDatabase = (file: string): boolean =>
    existsSync(`${file}-shm`) || (dbFile !== undefined && file === resolveLinks(dbFile));
  if ([resolved, resolved.replace(COMPANION_SUFFIX, "")].some(isDatabase))
    throw new InputError(`${path} is part of a database that is in use: choose another name`);
}
