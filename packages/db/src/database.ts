import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { describeError, InputError } from "@slalom/runtime";
import { backUpBeforeUpgrade, eraseSecretsFromCopies } from "./backups";
import { isBotRunning } from "./bot-lock";
import { isReadOnly, resolveLinks } from "./database-files";
import { type Prisma, PrismaClient } from "./generated/client";
import { Checkpointer } from "./sqlite/checkpointer";
import { connect, DEFAULT_BUSY_TIMEOUT_MS, finishDisconnecting, withConnection } from "./sqlite/connection";
import { makeReadable } from "./sqlite/copy";
import { migrate } from "./sqlite/migrate";
import { makeAdapter, type OpenConnection } from "./sqlite/prisma-adapter";
import { eraseStoredSecrets, needsCleaning } from "./sqlite/stored-secrets";

export type Database = PrismaClient;
/** The database, or a transaction in it. */
export type DbClient = Prisma.TransactionClient;

interface OpenOptions {
  /** How long a write waits for another process's lock. The wait blocks the thread. */
  readonly busyTimeoutMs?: number;
  /** Says that the running bot is the caller's own. A database is never upgraded under any other bot. */
  readonly isForBot?: boolean;
  /** Gets a sentence for the user when the database of an earlier release is upgraded. */
  readonly onUpgrade?: (sentence: string) => void;
}

/** Long enough for the largest import or upgrade. */
const LONGEST_WRITE_MS = 3_600_000;

/** Opens a database to write to it. A missing one is created, and an older one is backed up, migrated and cleaned. */
export function openDatabase(file: string, options: OpenOptions = {}): Database {
  const { busyTimeoutMs = DEFAULT_BUSY_TIMEOUT_MS } = options;
  if (isReadOnly(file)) {
    const advice = "run it as the file's owner, or on a copy that `backup` makes";
    throw new InputError(`the database ${file} or its folder is read-only, and this command writes: ${advice}`, {
      cause: Object.assign(new Error("read-only"), { code: "EROFS" }),
    });
  }
  const path = explainOpening(file, () => prepareForWriting(file, options));
  return makeClient(() => {
    const connection = connect(path, busyTimeoutMs);
    return { connection, checkpointer: new Checkpointer(connection, path, busyTimeoutMs) };
  });
}

/** Opens a database without changing or creating its file. A missing one reads as empty. Writes fail. */
export function openForReading(file: string): Database {
  const path = existsSync(file) ? explainOpening(file, () => makeReadable(file)) : ":memory:";
  return makeClient(() => {
    const connection = connect(path);
    if (path === ":memory:") migrate(connection, path);
    connection.exec("PRAGMA query_only = ON");
    return { connection };
  });
}

function prepareForWriting(file: string, { isForBot, onUpgrade }: OpenOptions): string {
  const path = resolveLinks(file);
  mkdirSync(dirname(path), { recursive: true });
  // Unlike SQLite's, the system's error says why a file cannot be created.
  if (!existsSync(path)) writeFileSync(path, "", { flag: "a" });
  withConnection(path, LONGEST_WRITE_MS, (sqlite) => {
    migrate(sqlite, file, () => {
      if (!isForBot && isBotRunning(path))
        throw new InputError(`a bot of an older version is using ${file}, which this one would upgrade: stop it first`);
      // An earlier bot's last report may quote a secret, and no command reads it any more.
      if (!isForBot) rmSync(`${path}-status`, { force: true });
      const backup = backUpBeforeUpgrade(path);
      onUpgrade?.(`Upgrading the database ${file}. An earlier version of Slalom can still open its backup, ${backup}`);
    });
    if (!needsCleaning(sqlite)) return;
    eraseSecretsFromCopies(path);
    sqlite.exec(`PRAGMA busy_timeout = ${DEFAULT_BUSY_TIMEOUT_MS}`);
    eraseStoredSecrets(sqlite);
  });
  return path;
}

function explainOpening(file: string, open: () => string): string {
  try {
    return open();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot open the database ${file}: ${describeError(error)}`, { cause: error });
  }
}

function makeClient(open: () => OpenConnection): Database {
  return new PrismaClient({
    adapter: makeAdapter(open),
    transactionOptions: { maxWait: LONGEST_WRITE_MS, timeout: LONGEST_WRITE_MS },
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
