/**
 * Prisma's driver adapter for a libsql connection. libsql's errors pass through Prisma with their codes.
 *
 * Prisma's own adapters do not fit, because libsql leaves a statement active when it fails with SQLITE_BUSY. Until that
 * is collected, later writes seem to work but are never committed, and hold the lock. So here a write statement runs only
 * after `BEGIN IMMEDIATE` has taken the lock. That command runs through `exec`, which leaves no statement active.
 */
import type * as Driver from "@prisma/driver-adapter-utils";
import { ColumnTypeEnum } from "@prisma/driver-adapter-utils";
import pLimit from "p-limit";
import { Connection } from "./connection";

const INFO = { provider: "sqlite", adapterName: "libsql" } as const;

export function makeAdapter(open: () => Connection): Driver.SqlMigrationAwareDriverAdapterFactory {
  return {
    ...INFO,
    connect: async () => adapt(open()),
    connectToShadowDb: async () => adapt(new Connection(":memory:")),
  };
}

function adapt(sqlite: Connection): Driver.SqlDriverAdapter {
  // There is one connection, so a query waits for any transaction that it is no part of.
  const inTurn = pLimit(1);
  const runAlone = <T>({ sql }: Driver.SqlQuery, work: () => T): Promise<T> =>
    inTurn(() => (/^\s*(INSERT|UPDATE|DELETE)/i.test(sql) ? sqlite.write(work) : work()));
  return {
    ...INFO,
    queryRaw: (query) => runAlone(query, () => readRows(sqlite, query)),
    executeRaw: (query) => runAlone(query, () => sqlite.run(query.sql, listValues(query))),
    executeScript: (script) => inTurn(() => sqlite.exec(script)),
    startTransaction: (isolationLevel) =>
      new Promise((resolve, reject) => {
        inTurn(() => new Promise<void>((endTurn) => resolve(begin(sqlite, !isolationLevel, endTurn)))).catch(reject);
      }),
    dispose: async () => sqlite.close(),
  };
}

/** A transaction that names an isolation level only reads, from a snapshot. Any other takes the write lock at once. */
function begin(sqlite: Connection, isWriting: boolean, endTurn: () => void): Driver.Transaction {
  sqlite.exec(isWriting ? "BEGIN IMMEDIATE" : "BEGIN");
  let hasEnded = false;
  const end = async (isCommitted: boolean): Promise<void> => {
    if (hasEnded) return;
    hasEnded = true;
    try {
      if (isCommitted) sqlite.commit();
    } finally {
      endTurn();
      sqlite.rollBack();
    }
  };
  return {
    ...INFO,
    options: { usePhantomQuery: true },
    queryRaw: async (query) => readRows(sqlite, query),
    executeRaw: async (query) => sqlite.run(query.sql, listValues(query)),
    commit: () => end(isWriting),
    rollback: () => end(false),
  };
}

function readRows(sqlite: Connection, query: Driver.SqlQuery): Driver.SqlResultSet {
  const { columns } = sqlite.prepare(query.sql);
  const rows = sqlite.query(query.sql, listValues(query));
  const columnTypes = columns.map(({ type }, i) => {
    if (type === "BOOLEAN") return ColumnTypeEnum.Boolean;
    return rows.some((row) => typeof row[i] === "number") ? ColumnTypeEnum.UnknownNumber : ColumnTypeEnum.Text;
  });
  return { columnNames: columns.map(({ name }) => name), columnTypes, rows };
}

/** Prisma passes some numbers as text. */
function listValues({ args, argTypes }: Driver.SqlQuery): unknown[] {
  const isNumber = (i: number): boolean => /int|float|decimal/.test(argTypes[i]?.scalarType ?? "");
  return args.map((value, i) => (typeof value === "string" && isNumber(i) ? Number(value) : value));
}
