import { closeSync, existsSync, openSync, readSync, renameSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import Libsql from "libsql";
import { resolveLinks } from "../database-files";

export type Connection = Libsql.Database;

/** SQLite's primary result codes, as far as they are told apart here. */
export const SQLITE = {
  BUSY: 5,
  LOCKED: 6,
  READONLY: 8,
  IOERR: 10,
  CORRUPT: 11,
  FULL: 13,
  CANTOPEN: 14,
  CONSTRAINT: 19,
  NOTADB: 26,
} as const;

export const DEFAULT_BUSY_TIMEOUT_MS = 10_000;

/** `busyTimeoutMs` is how long a write waits for another process's lock. The wait blocks the thread. */
export function connect(file: string, busyTimeoutMs = DEFAULT_BUSY_TIMEOUT_MS): Connection {
  setAsideForeignLog(resolveLinks(file));
  return new Libsql(file, { timeout: busyTimeoutMs });
}

const openedPaths = new Set<string>();
/** This byte of a database's header is 1 until the file is put in WAL mode. */
const JOURNAL_BYTE = 18;

/**
 * A backup has no `-wal` file of its own. If it was copied over a crashed database, SQLite would apply that one's log to
 * it. The header is read only before this process first connects, because closing a file drops all the locks on it.
 */
function setAsideForeignLog(path: string): void {
  const isFirst = !openedPaths.has(path);
  openedPaths.add(path);
  if (!isFirst || !existsSync(`${path}-wal`) || !existsSync(path)) return;
  const [descriptor, header] = [openSync(path, "r"), Buffer.alloc(JOURNAL_BYTE + 1)];
  readSync(descriptor, header);
  closeSync(descriptor);
  if (header[JOURNAL_BYTE] === 1) renameSync(`${path}-wal`, `${path}.foreign-wal`);
}

/** libsql keeps the file open until the connection's statements are garbage-collected, so any transaction is ended first. */
export function disconnect(connection: Connection): void {
  if (connection.inTransaction) connection.exec("ROLLBACK");
  connection.close();
}

/**
 * Completes every earlier `disconnect` of this thread, by collecting the statements. When a database's last connection
 * closes, SQLite merges the `-wal` file into the database and removes it.
 */
export async function finishDisconnecting(): Promise<void> {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  await nextTurn();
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

/** The primary result code of an error that libsql threw. */
export function getResultCode(error: unknown): number | undefined {
  return error instanceof Libsql.SqliteError && error.rawCode !== undefined ? error.rawCode & 0xff : undefined;
}
