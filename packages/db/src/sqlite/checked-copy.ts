/** Copying and checking a whole database. SQLite does the work on a thread of its own, so the caller's thread stays free. */
import { chmod, open, rename, rm, stat } from "node:fs/promises";
import { InputError } from "@slalom/sim";
import AsyncLibsql from "libsql/promise";
import { DamageError } from "../errors";
import { DEFAULT_BUSY_TIMEOUT_MS, withConnection } from "./connection";
import { isBlank, listPendingMigrations } from "./migrate";

export const PARTIAL_SUFFIX = ".partial";

/** Copies a database as of one moment. The destination appears only once the copy is whole, checked and on the disk. */
export async function writeCheckedCopy(source: string, destination: string): Promise<void> {
  const partial = `${destination}.${process.pid}${PARTIAL_SUFFIX}`;
  try {
    await rm(partial, { force: true });
    // Created here, so that the copy is never more readable than its source, and so that a failure names its cause.
    const handle = await open(partial, "wx", 0o600);
    try {
      await withAsyncConnection(source, (sqlite) => sqlite.exec(`VACUUM INTO '${partial.replaceAll("'", "''")}'`));
      await checkIntegrity(partial);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await chmod(partial, (await stat(source)).mode | 0o200);
    await rename(partial, destination);
  } finally {
    for (const suffix of ["", "-journal"]) await rm(partial + suffix, { force: true }).catch(() => {});
  }
}

/** Reads every page and index, and throws for any damage. */
export function checkIntegrity(file: string): Promise<void> {
  return withAsyncConnection(file, async (sqlite) => {
    // Only `exec` runs off this thread, and it returns no rows.
    await sqlite.exec("CREATE TEMP TABLE verdict AS SELECT * FROM pragma_integrity_check(1, 'main')");
    const [verdict] = (await sqlite.prepare("SELECT * FROM verdict")).raw().get([]);
    if (verdict !== "ok") throw new DamageError(`its integrity check failed: ${String(verdict).split("\n").at(-1)}`);
  });
}

/** Throws unless the file holds a database of this release of Slalom or an earlier one. `name` is for the message. */
export function requireOurDatabase(file: string, name: string): void {
  withConnection(file, DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => {
    listPendingMigrations(sqlite, name);
    if (isBlank(sqlite)) throw new InputError(`${name} is empty`);
  });
}

async function withAsyncConnection(file: string, work: (sqlite: AsyncLibsql) => Promise<void>): Promise<void> {
  const sqlite = new AsyncLibsql(file, { timeout: DEFAULT_BUSY_TIMEOUT_MS });
  try {
    await work(sqlite);
  } finally {
    sqlite.close();
  }
}
