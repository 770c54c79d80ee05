/** Copies of a whole database, each as of one moment. */
import { chmodSync, copyFileSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { chmod, rename, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "@slalom/runtime";
import { isReadOnly, resolveLinks } from "../database-files";
import { MIGRATIONS } from "../generated/migrations";
import { type Connection, withConnection } from "./connection";
import { checkDatabase, executeOffThread } from "./damage";
import { listPendingMigrations, migrate } from "./migrate";
import { eraseStoredSecrets, needsCleaning } from "./stored-secrets";

export const makeCopySql = (destination: string): string => `VACUUM INTO '${destination.replaceAll("'", "''")}'`;

/** The destination appears only once the copy is whole, checked and on the disk. The source must be a database of ours. */
export async function writeCheckedCopy(file: string, destination: string): Promise<void> {
  const { mode } = await stat(file);
  const source = isReadOnly(file) ? copyToTemporaryFile(file) : resolveLinks(file);
  if (withConnection(source, (sqlite) => listPendingMigrations(sqlite, file)) === MIGRATIONS)
    throw new InputError(`${file} is empty`);
  const partial = `${destination}.${process.pid}.partial`;
  try {
    // Created here, so that the copy is never more readable than its source, and so that a failure names its cause.
    await writeFile(partial, "", { mode: 0o600 });
    await executeOffThread(source, makeCopySql(partial));
    await checkDatabase(partial);
    withConnection(partial, eraseStoredSecrets);
    await chmod(partial, mode | 0o200);
    await rename(partial, destination);
  } finally {
    for (const suffix of ["", "-journal"]) await rm(partial + suffix, { force: true }).catch(() => {});
  }
}

/** The file itself where it can be read as it is. An older or a read-only one is read through a migrated private copy. */
export function makeReadable(file: string): string {
  const isCurrent = (sqlite: Connection): boolean =>
    listPendingMigrations(sqlite, file).length === 0 && !needsCleaning(sqlite);
  if (!isReadOnly(file) && withConnection(file, isCurrent)) return resolveLinks(file);
  const copy = copyToTemporaryFile(file);
  withConnection(copy, (sqlite) => migrate(sqlite, file));
  withConnection(copy, eraseStoredSecrets);
  return copy;
}

/** The copy is deleted when the process exits. */
function copyToTemporaryFile(file: string): string {
  const path = resolveLinks(file);
  const folder = mkdtempSync(join(tmpdir(), "slalom-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  const copy = join(folder, "copy.db");
  if (!isReadOnly(path)) withConnection(path, (sqlite) => sqlite.exec(makeCopySql(copy)));
  else {
    // SQLite cannot open a database in WAL mode without writing files beside it.
    for (const suffix of ["", "-wal"].filter((each) => existsSync(path + each))) {
      copyFileSync(path + suffix, copy + suffix);
      chmodSync(copy + suffix, 0o600);
    }
  }
  return copy;
}
