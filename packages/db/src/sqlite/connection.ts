import Libsql from "libsql";

export type Connection = Libsql.Database;

/** SQLite's primary result codes, as far as they are told apart here. */
export const SQLITE = { BUSY: 5, LOCKED: 6, READONLY: 8, IOERR: 10, FULL: 13, CANTOPEN: 14 } as const;

/** `busyTimeoutMs` is how long a write waits for another process's lock. The wait blocks the thread. */
export function connect(file: string, busyTimeoutMs: number): Connection {
  return new Libsql(file, { timeout: busyTimeoutMs });
}

/** libsql frees a connection only once its statements are collected, so any lock is released first. */
export function disconnect(connection: Connection): void {
  if (connection.inTransaction) connection.exec("ROLLBACK");
  connection.close();
}

export function withConnection<T>(file: string, busyTimeoutMs: number, work: (connection: Connection) => T): T {
  const connection = connect(file, busyTimeoutMs);
  try {
    return work(connection);
  } finally {
    disconnect(connection);
  }
}

/** Runs `work` with the write lock, and commits unless it throws. */
export function withWriteLock<T>(connection: Connection, work: () => T): T {
  connection.exec("BEGIN IMMEDIATE");
  try {
    const result = work();
    connection.exec("COMMIT");
    return result;
  } finally {
    if (connection.inTransaction) connection.exec("ROLLBACK");
  }
}

/** Moves recent writes from the `-wal` file into the database itself, unless another process is in the way. */
export function checkpoint(connection: Connection): void {
  connection.exec("PRAGMA busy_timeout = 0");
  try {
    connection.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  } catch {
    // The writes are safe where they are.
  }
}

/** The primary result code of an error of libsql's. */
export function resultCodeOf(error: unknown): number | undefined {
  return error instanceof Libsql.SqliteError && error.rawCode !== undefined ? error.rawCode & 0xff : undefined;
}
