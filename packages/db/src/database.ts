import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { describeError, InputError } from "@slalom/sim";
import { isBotRunning } from "./bot-lock";
import { type Prisma, PrismaClient } from "./generated/client";
import { Checkpointer } from "./sqlite/checkpointer";
import { connect, DEFAULT_BUSY_TIMEOUT_MS, finishDisconnecting, withConnection } from "./sqlite/connection";
import { isBlank, listPendingMigrations, migrate } from "./sqlite/migrate";
import { makeAdapter, type OpenConnection } from "./sqlite/prisma-adapter";
import { copyToTemporaryFile, isReadOnly } from "./sqlite/read-only";

export type Database = PrismaClient;
/** The database, or a transaction in it. */
export type DbClient = Prisma.TransactionClient;

export interface OpenOptions {
  /** How long a write waits for another process's lock. The wait blocks the thread. */
  readonly busyTimeoutMs?: number;
  /** Also opens a read-only file, as it is at that moment. Writes to it then fail. */
  readonly mayBeReadOnly?: boolean;
  /** Says that the running bot is the caller's own. A database is never upgraded under any other bot. */
  readonly isForBot?: boolean;
}

/** Long enough for the largest import. */
const TRANSACTION_MS = 3_600_000;

/** Opens a database file, creating and migrating it as needed. */
export function openDatabase(file: string, options: OpenOptions = {}): Database {
  const { busyTimeoutMs = DEFAULT_BUSY_TIMEOUT_MS, mayBeReadOnly, isForBot } = options;
  let path = resolve(file);
  const isCopy = isReadOnly(path);
  if (isCopy && !mayBeReadOnly)
    throw new InputError(`the database ${file} or its folder is read-only, and this command writes`, {
      cause: Object.assign(new Error("read-only"), { code: "EROFS" }),
    });
  try {
    if (isCopy) path = copyToTemporaryFile(path);
    mkdirSync(dirname(path), { recursive: true });
    // Unlike SQLite's, the system's error says why a file cannot be created.
    if (!existsSync(path)) writeFileSync(path, "", { flag: "a" });
    withConnection(path, DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => {
      const isUpgrade = listPendingMigrations(sqlite, file).length > 0 && !isBlank(sqlite);
      if (isUpgrade && !isForBot && isBotRunning(path))
        throw new InputError(`a bot of an older version is using ${file}, which this one would upgrade: stop it first`);
      sqlite.exec("PRAGMA wal_autocheckpoint = 0");
      migrate(sqlite, file);
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot open the database ${file}: ${describeError(error)}`, { cause: error });
  }
  return makeClient(() => {
    const connection = connect(path, busyTimeoutMs);
    if (!isCopy) return { connection, checkpointer: new Checkpointer(connection, path, busyTimeoutMs) };
    connection.exec("PRAGMA query_only = ON");
    return { connection };
  });
}

/** A database with no records and no file. Writes to it fail. */
export function openEmptyDatabase(): Database {
  return makeClient(() => {
    const connection = connect(":memory:", 0);
    migrate(connection, ":memory:");
    connection.exec("PRAGMA query_only = ON");
    return { connection };
  });
}

function makeClient(open: () => OpenConnection): Database {
  return new PrismaClient({
    adapter: makeAdapter(open),
    transactionOptions: { maxWait: TRANSACTION_MS, timeout: TRANSACTION_MS },
  });
}

/** Unlike `$disconnect` alone, this closes the files at once. The last process to close a database leaves it as one file. */
export async function closeDatabase(db: Database): Promise<void> {
  await db.$disconnect();
  await finishDisconnecting();
}

/** Runs several queries on the database as of one moment. It keeps no writer waiting. */
export function readSnapshot<T>(db: Database, read: (snapshot: DbClient) => Promise<T>): Promise<T> {
  return db.$transaction(read, { isolationLevel: "Serializable" });
}

/** Returns a number that changes whenever another connection commits. */
export async function readDataVersion(db: DbClient): Promise<number> {
  const [row] = await db.$queryRaw<{ data_version: bigint }[]>`PRAGMA data_version`;
  return Number(row?.data_version);
}
