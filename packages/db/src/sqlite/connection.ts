import { closeSync, existsSync, openSync, readSync, renameSync } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import Libsql from "libsql";
import { resolveLinks } from "../database-files";
import { decodeText, selectTextAsBytes } from "./stored-text";

export const BUSY_TIMEOUT_MS = 10_000;
/** Statements hold native memory that the collector does not see, so they are reused. We have under a hundred. */
const CACHED_STATEMENTS = 200;

type Prepared = { statement: Libsql.Statement; columns: Libsql.ColumnDefinition[] };

/** libsql binds every number as a real, and aborts the process for a boolean. */
const toSqlite = (value: unknown): unknown =>
  typeof value === "boolean" || Number.isSafeInteger(value) ? BigInt(value as boolean | number) : value;
const fromSqlite = (value: unknown): unknown => (Buffer.isBuffer(value) ? decodeText(value) : value);

/** The only user of libsql's statements, which keeps away from them all that would abort the process. */
export class Connection {
  private readonly native: Libsql.Database;
  private readonly statements = new Map<string, Prepared>();

  /** `busyTimeoutMs` is how long a write waits for another process's lock. The wait blocks the thread. */
  constructor(file: string, busyTimeoutMs = BUSY_TIMEOUT_MS) {
    setAsideForeignLog(resolveLinks(file));
    this.native = new Libsql(file, { timeout: busyTimeoutMs });
  }

  exec(sql: string): void {
    this.native.exec(sql);
  }

  /** Returns how many rows were changed. */
  run(sql: string, values: readonly unknown[]): number {
    return this.prepare(sql).statement.run(values.map(toSqlite)).changes;
  }

  query<Row extends unknown[]>(sql: string, values: readonly unknown[] = []): Row[] {
    const rows = this.prepare(sql).statement.all(values.map(toSqlite)) as unknown[][];
    return rows.map((row) => row.map(fromSqlite) as Row);
  }

  /** The first value of the first row. */
  queryValue<T>(sql: string, values?: readonly unknown[]): T | undefined {
    return this.query<[T]>(sql, values)[0]?.[0];
  }

  prepare(sql: string): Prepared {
    const cached = this.statements.get(sql);
    if (cached) return cached;
    const original = this.native.prepare(sql);
    const columns = original.columns();
    const statement = columns.length > 0 ? this.native.prepare(selectTextAsBytes(sql, columns)).raw() : original;
    if (this.statements.size >= CACHED_STATEMENTS) this.statements.clear();
    this.statements.set(sql, { statement, columns });
    return { statement, columns };
  }

  /** Runs `work` with the write lock, and commits unless it throws. */
  write<T>(work: () => T): T {
    this.exec("BEGIN IMMEDIATE");
    try {
      const result = work();
      this.commit();
      return result;
    } finally {
      this.rollBack();
    }
  }

  commit(): void {
    this.exec("COMMIT");
  }

  /** SQLite rolls back by itself after some errors. libsql aborts the process if a closed connection is asked about that. */
  rollBack(): void {
    if (this.native.open && this.native.inTransaction) this.exec("ROLLBACK");
  }

  /** libsql keeps the file open until the statements are garbage-collected, so any transaction is ended first. */
  close(): void {
    this.rollBack();
    this.statements.clear();
    this.native.close();
  }
}

export function withConnection<T>(file: string, work: (sqlite: Connection) => T, busyTimeoutMs?: number): T {
  const sqlite = new Connection(file, busyTimeoutMs);
  try {
    return work(sqlite);
  } finally {
    sqlite.close();
  }
}

/** Completes every earlier `close` of this thread. When a database's last connection ends, SQLite removes its `-wal` file. */
export async function finishClosing(): Promise<void> {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  await nextTurn();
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
