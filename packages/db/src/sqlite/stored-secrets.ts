/** Versions up to 0.3.0 stored a program's output with any secret in it. Such a file is cleaned once, whatever its schema. */
import { hasSecrets, hideCutSecrets } from "@slalom/runtime/secrets";
import { type Connection, withWriteLock } from "./connection";
import { decodeText, listColumns, readTexts } from "./stored-text";

/** The columns that may quote a program or a server. In a name or a plan, a short password could match by chance. */
const QUOTING_COLUMN =
  /^(stderr|failure|detail|message|missCause|error|discrepancy|diagnosis|activity|stopReason|writeError|serverError)$/;

export function markFreeOfSecrets(sqlite: Connection): void {
  sqlite.exec("PRAGMA user_version = 1");
}

/** A file stays unmarked until a command that knows the secrets has opened it. */
export function needsCleaning(sqlite: Connection): boolean {
  return hasSecrets() && readTexts(sqlite, "SELECT user_version FROM pragma_user_version")[0] === "0";
}

/** Rewrites the rows that hold a secret. Their old bytes stay in the file. */
export function hideStoredSecrets(sqlite: Connection): void {
  withWriteLock(sqlite, () => {
    for (const { table, column } of listColumns(sqlite).filter((each) => QUOTING_COLUMN.test(each.column))) {
      const select = sqlite.prepare(`SELECT rowid, CAST(${column} AS BLOB) FROM ${table} WHERE ${column} != ''`);
      const update = sqlite.prepare(`UPDATE ${table} SET ${column} = ? WHERE rowid = ?`);
      for (const [rowid, bytes] of select.raw().all() as [number, Buffer][]) {
        const hidden = hideCutSecrets(decodeText(bytes));
        if (hidden !== decodeText(bytes)) update.run([hidden, rowid]);
      }
    }
  });
}

/** Leaves no trace of a secret in the rows, the free pages or the `-wal` file. After a failure, the next call tries again. */
export function eraseStoredSecrets(sqlite: Connection): void {
  if (!needsCleaning(sqlite)) return;
  hideStoredSecrets(sqlite);
  try {
    sqlite.exec("VACUUM");
    const [isBlocked] = sqlite.prepare("PRAGMA wal_checkpoint(TRUNCATE)").raw().all()[0] as [number];
    if (!isBlocked) markFreeOfSecrets(sqlite);
  } catch {
    // The disk may be full, or a page damaged. No query returns a secret any more, so the database can be used.
  }
}
