import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { PrismaBetterSqlite3 } from "@prisma/adapter-better-sqlite3";
import { InputError, messageOf } from "@slalom/sim";
import Sqlite from "better-sqlite3";
import { type Prisma, PrismaClient } from "./generated/client";
import { migrate, pendingMigrations } from "./migrate";

export type Database = PrismaClient;
/** The database, or a transaction in it. */
export type Reader = Prisma.TransactionClient;

export interface OpenOptions {
  /** How long a write waits for another process's lock, in milliseconds. The wait blocks the thread. */
  readonly patience?: number;
}

const DEFAULT_PATIENCE_MS = 10_000;
/** Long enough for the largest import. */
const TRANSACTION_MS = 600_000;

/** Opens a database file, creating and migrating it as needed. */
export function openDatabase(file: string, { patience = DEFAULT_PATIENCE_MS }: OpenOptions = {}): Database {
  const path = resolve(file);
  try {
    mkdirSync(dirname(path), { recursive: true });
    withSqlite(path, (sqlite) => migrate(sqlite, file));
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot open the database ${file}: ${messageOf(error)}`, { cause: error });
  }
  return new PrismaClient({
    adapter: new PrismaBetterSqlite3({ url: path, timeout: patience }),
    transactionOptions: { maxWait: TRANSACTION_MS, timeout: TRANSACTION_MS },
  });
}

/** Copies the database as of one moment, while others go on writing to it. */
export function backUp(file: string, destination: string): void {
  if (!existsSync(file)) throw new InputError(`there is no database at ${file}`);
  if (existsSync(destination)) throw new InputError(`${destination} already exists`);
  const partial = `${destination}.${process.pid}.partial`;
  try {
    withSqlite(file, (sqlite) => {
      pendingMigrations(sqlite, file);
      sqlite.prepare("VACUUM INTO ?").run(partial);
    });
    renameSync(partial, destination);
  } catch (error) {
    rmSync(partial, { force: true });
    throw new InputError(`cannot back up ${file} to ${destination}: ${messageOf(error)}`, { cause: error });
  }
}

/** Why a query failed, in SQLite's own words where there are any. Prisma's messages run to many lines. */
export function causeOfFailure(error: unknown): string {
  const { meta, cause } = error as { meta?: { driverAdapterError?: unknown }; cause?: { originalMessage?: string } };
  if (meta?.driverAdapterError) return causeOfFailure(meta.driverAdapterError);
  return cause?.originalMessage ?? messageOf(error).trim().split("\n").at(-1) ?? "";
}

/** Whether the same query may succeed later: the database is locked, or its disk is full or failing. */
export function isPassingFailure(error: unknown): boolean {
  return /locked|busy|timed out|disk|readonly|unable to open/i.test(causeOfFailure(error));
}

/** Changes whenever another connection commits. */
export async function dataVersion(db: Reader): Promise<number> {
  const [row] = await db.$queryRaw<{ data_version: bigint }[]>`PRAGMA data_version`;
  return Number(row?.data_version);
}

function withSqlite(path: string, work: (sqlite: Sqlite.Database) => unknown): void {
  const sqlite = new Sqlite(path, { timeout: DEFAULT_PATIENCE_MS });
  try {
    work(sqlite);
  } finally {
    sqlite.close();
  }
}
