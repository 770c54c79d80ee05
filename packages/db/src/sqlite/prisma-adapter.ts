/**
 * Prisma's driver adapter for a libsql connection.
 *
 * Prisma's own adapters do not fit, because libsql leaves a statement active when it fails with SQLITE_BUSY. Until that
 * is collected, later writes seem to work but are never committed, and hold the lock. So here a write statement runs only
 * after `BEGIN IMMEDIATE` has taken the lock. That command runs through `exec`, which leaves no statement active.
 */
import { once } from "node:events";
import {
  type ArgType,
  type ColumnType,
  ColumnTypeEnum,
  DriverAdapterError,
  type IsolationLevel,
  type SqlDriverAdapter,
  type SqlMigrationAwareDriverAdapterFactory,
  type SqlQuery,
  type SqlResultSet,
  type Transaction,
} from "@prisma/driver-adapter-utils";
import { describeError } from "@slalom/runtime";
import type { Statement } from "libsql";
import pLimit from "p-limit";
import type { Checkpointer } from "./checkpointer";
import { type Connection, connect, disconnect, getResultCode, withWriteLock } from "./connection";
import { decodeText, selectTextAsBytes } from "./stored-text";

const INFO = { provider: "sqlite", adapterName: "libsql" } as const;
/** Statements hold native memory that the collector does not see, so they are reused. We have under a hundred. */
const CACHED_STATEMENTS = 200;
const DECLARED_TYPES: Readonly<Record<string, ColumnType>> = {
  INTEGER: ColumnTypeEnum.Int32,
  BIGINT: ColumnTypeEnum.Int64,
  REAL: ColumnTypeEnum.Double,
  BOOLEAN: ColumnTypeEnum.Boolean,
  TEXT: ColumnTypeEnum.Text,
};

export interface OpenConnection {
  readonly connection: Connection;
  /** Absent for a database that has no `-wal` file to look after. */
  readonly checkpointer?: Checkpointer;
}

interface PreparedQuery {
  readonly statement: Statement;
  readonly columns: ReturnType<Statement["columns"]>;
}

export function makeAdapter(open: () => OpenConnection): SqlMigrationAwareDriverAdapterFactory {
  return {
    ...INFO,
    connect: () => translateErrors(() => new Adapter(open())),
    connectToShadowDb: async () => new Adapter({ connection: connect(":memory:", 0) }),
  };
}

class Adapter implements SqlDriverAdapter {
  readonly provider = INFO.provider;
  readonly adapterName = INFO.adapterName;
  /** There is one connection, so a query waits for any transaction that it is no part of. */
  private readonly inTurn = pLimit(1);
  private readonly statements = new Map<string, PreparedQuery>();
  private readonly connection: Connection;
  private readonly checkpointer: Checkpointer | undefined;

  constructor({ connection, checkpointer }: OpenConnection) {
    this.connection = connection;
    this.checkpointer = checkpointer;
    connection.defaultSafeIntegers(true);
    // In WAL mode a power cut can then cost the last commits, but never the file, and no commit waits for the disk.
    connection.exec("PRAGMA synchronous = NORMAL");
  }

  queryRaw(query: SqlQuery): Promise<SqlResultSet> {
    return this.outsideTransaction(query, () => this.query(query));
  }

  executeRaw(query: SqlQuery): Promise<number> {
    return this.outsideTransaction(query, () => this.execute(query));
  }

  executeScript(script: string): Promise<void> {
    return this.inTurn(() => translateErrors(() => void this.connection.exec(script)));
  }

  /** A transaction that names an isolation level only reads, from a snapshot. Any other takes the write lock at once. */
  startTransaction(isolationLevel?: IsolationLevel): Promise<Transaction> {
    return new Promise((resolve, reject) => {
      this.inTurn(async () => {
        await translateErrors(() => this.connection.exec(isolationLevel ? "BEGIN" : "BEGIN IMMEDIATE"));
        const ended = new AbortController();
        const end = (sql: string): Promise<void> =>
          translateErrors(() => {
            if (ended.signal.aborted) return;
            try {
              if (sql === "COMMIT") this.connection.exec(sql);
            } finally {
              // SQLite rolls back by itself after some errors, such as a full disk.
              if (this.connection.inTransaction) this.connection.exec("ROLLBACK");
              ended.abort();
            }
            if (!isolationLevel) this.checkpointer?.afterWrite();
          });
        resolve({
          ...INFO,
          options: { usePhantomQuery: true },
          queryRaw: (query) => translateErrors(() => this.query(query)),
          executeRaw: (query) => translateErrors(() => this.execute(query)),
          commit: () => end("COMMIT"),
          rollback: () => end("ROLLBACK"),
        });
        await once(ended.signal, "abort");
      }).catch(reject);
    });
  }

  async dispose(): Promise<void> {
    this.checkpointer?.close();
    this.statements.clear();
    disconnect(this.connection);
  }

  private outsideTransaction<T>({ sql }: SqlQuery, work: () => T): Promise<T> {
    const isWrite = /^\s*(INSERT|UPDATE|DELETE)/i.test(sql);
    const write = (): T => {
      const result = withWriteLock(this.connection, work);
      this.checkpointer?.afterWrite();
      return result;
    };
    return this.inTurn(() => translateErrors(isWrite ? write : work));
  }

  private execute(query: SqlQuery): number {
    return this.prepare(query.sql).statement.run(convertArguments(query)).changes;
  }

  private query(query: SqlQuery): SqlResultSet {
    const { statement, columns } = this.prepare(query.sql);
    const rows = (columns.length > 0 ? statement.raw() : statement).all(convertArguments(query)) as unknown[][];
    return {
      columnNames: columns.map(({ name }) => name),
      columnTypes: columns.map(({ type }, i) => DECLARED_TYPES[type?.toUpperCase() ?? ""] ?? inferType(rows, i)),
      rows: rows.map((row) => row.map(fromSqlite)),
    };
  }

  private prepare(sql: string): PreparedQuery {
    const cached = this.statements.get(sql);
    if (cached) return cached;
    const original = this.connection.prepare(sql);
    const columns = original.columns();
    const safeSql = selectTextAsBytes(
      sql,
      columns.map(({ name }) => name),
    );
    const prepared = { columns, statement: safeSql === sql ? original : this.connection.prepare(safeSql) };
    if (this.statements.size >= CACHED_STATEMENTS) this.statements.clear();
    this.statements.set(sql, prepared);
    return prepared;
  }
}

async function translateErrors<T>(work: () => T): Promise<T> {
  try {
    return work();
  } catch (error) {
    const extendedCode = getResultCode(error);
    if (extendedCode === undefined) throw error;
    const message = describeError(error);
    throw new DriverAdapterError({ kind: "sqlite", extendedCode, message, originalMessage: message });
  }
}

function convertArguments({ args, argTypes }: SqlQuery): unknown[] {
  return args.map((value, i) => toSqlite(value, argTypes[i]));
}

/** libsql binds every number as a real, and takes no booleans. Prisma passes some numbers as text. */
function toSqlite(value: unknown, type: ArgType | undefined): unknown {
  if (typeof value === "boolean" || Number.isSafeInteger(value)) return BigInt(value as boolean | number);
  if (typeof value !== "string") return value;
  if (type?.scalarType === "int" || type?.scalarType === "bigint") return BigInt(value);
  return type?.scalarType === "float" || type?.scalarType === "decimal" ? Number(value) : value;
}

function fromSqlite(value: unknown): unknown {
  if (Buffer.isBuffer(value)) return decodeText(value);
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** The type of a computed column, by its first value. */
function inferType(rows: readonly unknown[][], column: number): ColumnType {
  const value = rows.find((row) => row[column] !== null)?.[column];
  if (typeof value === "string" || Buffer.isBuffer(value)) return ColumnTypeEnum.Text;
  return typeof value === "number" ? ColumnTypeEnum.Double : ColumnTypeEnum.Int64;
}
