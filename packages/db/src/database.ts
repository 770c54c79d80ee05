import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "@slalom/runtime";
import { backUpBeforeUpgrade, eraseSecretsFromCopies } from "./backups";
import { isBotRunning } from "./bot-lock";
import { isReadOnly, resolveLinks } from "./database-files";
import { explainFailure } from "./errors";
import { type Prisma, PrismaClient } from "./generated/client";
import { CheckpointingConnection } from "./sqlite/checkpointer";
import { Connection, finishClosing, withConnection } from "./sqlite/connection";
import { makeReadable } from "./sqlite/copy";
import { migrate } from "./sqlite/migrate";
import { makeAdapter } from "./sqlite/prisma-adapter";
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
export function openDatabase(file: string, { busyTimeoutMs, isForBot, onUpgrade }: OpenOptions = {}): Database {
  if (isReadOnly(file)) {
    const advice = "run it as the file's owner, or on a copy that `backup` makes";
    throw new InputError(`the database ${file} or its folder is read-only, and this command writes: ${advice}`, {
      cause: Object.assign(new Error("read-only"), { code: "EROFS" }),
    });
  }
  const beforeUpgrade = (): void => {
    if (!isForBot && isBotRunning(file))
      throw new InputError(`a bot of an older version is using ${file}, which this one would upgrade: stop it first`);
    // An earlier bot's last report may quote a secret, and no command reads it any more.
    if (!isForBot) rmSync(`${resolveLinks(file)}-status`, { force: true });
    const backup = backUpBeforeUpgrade(file);
    onUpgrade?.(`Upgrading the database ${file}. An earlier version of Slalom can still open its backup, ${backup}`);
  };
  return explainFailure(`cannot open the database ${file}`, () => {
    mkdirSync(dirname(resolveLinks(file)), { recursive: true });
    // Unlike SQLite's, the system's error says why a file cannot be created.
    if (!existsSync(file)) writeFileSync(file, "", { flag: "a" });
    const path = resolveLinks(file);
    withConnection(path, (sqlite) => migrate(sqlite, file, beforeUpgrade), LONGEST_WRITE_MS);
    if (withConnection(path, needsCleaning)) eraseSecretsFromCopies(path);
    withConnection(path, eraseStoredSecrets);
    return makeClient(() => new CheckpointingConnection(path, busyTimeoutMs));
  });
}

/** Opens a database without changing or creating its file. A missing one reads as empty. Writes fail. */
export function openForReading(file: string): Database {
  const path = existsSync(file) && explainFailure(`cannot open the database ${file}`, () => makeReadable(file));
  return makeClient(() => {
    const sqlite = new Connection(path || ":memory:");
    if (!path) migrate(sqlite, file);
    sqlite.exec("PRAGMA query_only = ON");
    return sqlite;
  });
}

function makeClient(open: () => Connection): Database {
  const transactionOptions = { maxWait: LONGEST_WRITE_MS, timeout: LONGEST_WRITE_MS };
  return new PrismaClient({ adapter: makeAdapter(open), transactionOptions });
}

/** Unlike `$disconnect` alone, this closes the files at once. The last process to close a database leaves it as one file. */
export const closeDatabase = (db: Database): Promise<void> => db.$disconnect().then(finishClosing);

/** Runs several queries on the database as of one moment. It keeps no writer waiting. */
export function readSnapshot<T>(db: Database, read: (snapshot: DbClient) => Promise<T>): Promise<T> {
  return db.$transaction(read, { isolationLevel: "Serializable" });
}
