import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { InputError, messageOf } from "@slalom/sim";
import { isBotRunning } from "./bot-lock";
import { type Prisma, PrismaClient } from "./generated/client";
import { withConnection } from "./sqlite/connection";
import { migrate, pendingMigrations } from "./sqlite/migrate";
import { makeAdapter } from "./sqlite/prisma-adapter";
import { copyToTemporaryFile, isReadOnly } from "./sqlite/read-only";

export type Database = PrismaClient;
/** The database, or a transaction in it. */
export type DbClient = Prisma.TransactionClient;

export interface OpenOptions {
  /** How long a write waits for another process's lock. The wait blocks the thread. */
  readonly busyTimeoutMs?: number;
  /** Opens a read-only file too, as it is at that moment. Writes to it then fail. */
  readonly mayBeReadOnly?: boolean;
}

const DEFAULT_BUSY_TIMEOUT_MS = 10_000;
/** Long enough for the largest import. */
const TRANSACTION_MS = 3_600_000;

/** Opens a database file, creating and migrating it as needed. */
export function openDatabase(file: string, options: OpenOptions = {}): Database {
  const { busyTimeoutMs = DEFAULT_BUSY_TIMEOUT_MS, mayBeReadOnly } = options;
  let path = resolve(file);
  const isCopy = isReadOnly(path);
  if (isCopy && !mayBeReadOnly)
    throw new InputError(`the database ${file} or its folder is read-only, and this command writes`);
  try {
    if (isCopy) path = copyToTemporaryFile(path);
    mkdirSync(dirname(path), { recursive: true });
    // Unlike SQLite's, the system's error says why a file cannot be opened.
    if (!existsSync(path)) writeFileSync(path, "", { flag: "a" });
    withConnection(path, DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => {
      if (pendingMigrations(sqlite, file).length > 0 && isBotRunning(path))
        throw new InputError(`a bot of an older version is using ${file}, which this one would upgrade: stop it first`);
      migrate(sqlite, file);
    });
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot open the database ${file}: ${messageOf(error)}`, { cause: error });
  }
  return new PrismaClient({
    adapter: makeAdapter(path, busyTimeoutMs, isCopy),
    transactionOptions: { maxWait: TRANSACTION_MS, timeout: TRANSACTION_MS },
  });
}

/** Runs several queries on the database as of one moment. It keeps no writer waiting. */
export function readSnapshot<T>(db: Database, read: (snapshot: DbClient) => Promise<T>): Promise<T> {
  return db.$transaction(read, { isolationLevel: "Serializable" });
}

/** Copies the database as of one moment, while others go on writing to it. */
export function backUp(file: string, destination: string): void {
  if (!existsSync(file)) throw new InputError(`there is no database at ${file}`);
  if (existsSync(destination)) throw new InputError(`${destination} already exists`);
  const partial = `${destination}.${process.pid}.partial`;
  try {
    withConnection(isReadOnly(file) ? copyToTemporaryFile(file) : resolve(file), DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => {
      pendingMigrations(sqlite, file);
      sqlite.prepare("VACUUM INTO ?").run(partial);
    });
    renameSync(partial, destination);
  } catch (error) {
    rmSync(partial, { force: true });
    throw new InputError(`cannot back up ${file} to ${destination}: ${messageOf(error)}`, { cause: error });
  }
}

/** Changes whenever another connection commits. */
export async function dataVersion(db: DbClient): Promise<number> {
  const [row] = await db.$queryRaw<{ data_version: bigint }[]>`PRAGMA data_version`;
  return Number(row?.data_version);
}
