/** Versions up to 0.3.0 stored a program's output with any secret in it. Such a file is cleaned once, whatever its schema. */
import { hasSecrets, hideCutSecrets } from "@slalom/runtime/secrets";
import type { Connection } from "./connection";
import { listColumns } from "./damage";

/** The columns that may quote a program or a server. In a name or a plan, a short password could match by chance. */
const QUOTING_COLUMN =
  /^(stderr|failure|detail|message|missCause|error|discrepancy|diagnosis|activity|stopReason|writeError|serverError)$/;

export const MARK_AS_CLEAN = "PRAGMA user_version = 1";

/** A file stays unmarked until a command that knows the secrets has opened it. */
export const needsCleaning = (sqlite: Connection): boolean =>
  hasSecrets() && sqlite.queryValue("PRAGMA user_version") === 0;

/** Leaves no trace of a secret in the rows, the free pages or the `-wal` file. After a failure, the next call tries again. */
export function eraseStoredSecrets(sqlite: Connection): void {
  if (!needsCleaning(sqlite)) return;
  sqlite.write(() => {
    for (const [table, column] of listColumns(sqlite).filter(([, name]) => QUOTING_COLUMN.test(name))) {
      const rows = sqlite.query<[number, string]>(`SELECT rowid, ${column} FROM ${table} WHERE ${column} != ''`);
      for (const [rowid, text] of rows.filter(([, each]) => hideCutSecrets(each) !== each))
        sqlite.run(`UPDATE ${table} SET ${column} = ? WHERE rowid = ?`, [hideCutSecrets(text), rowid]);
    }
  });
  try {
    sqlite.exec("VACUUM");
    const isBlocked = sqlite.queryValue("PRAGMA wal_checkpoint(TRUNCATE)");
    if (!isBlocked) sqlite.exec(MARK_AS_CLEAN);
  } catch {
    // The disk may be full, or a page damaged. No query returns a secret any more, so the database can be used.
  }
}
