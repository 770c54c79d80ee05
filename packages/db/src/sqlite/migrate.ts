import { createHash, randomUUID } from "node:crypto";
import { InputError } from "@slalom/runtime";
import { MIGRATIONS } from "../generated/migrations";
import { type Connection, withWriteLock } from "./connection";
import { markFreeOfSecrets } from "./stored-secrets";
import { readTexts, repairStoredNames } from "./stored-text";

/** The table that `prisma migrate` keeps, so that Prisma's own tools still understand the file. */
const CREATE_MIGRATIONS_TABLE = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id TEXT PRIMARY KEY NOT NULL,
  checksum TEXT NOT NULL,
  finished_at DATETIME,
  migration_name TEXT NOT NULL,
  logs TEXT,
  rolled_back_at DATETIME,
  started_at DATETIME NOT NULL DEFAULT current_timestamp,
  applied_steps_count INTEGER UNSIGNED NOT NULL DEFAULT 0
)`;
const RECORD = `INSERT INTO _prisma_migrations (id, checksum, finished_at, migration_name, applied_steps_count)
  VALUES (?, ?, current_timestamp, ?, 1)`;

const computeChecksum = (sql: string): string => createHash("sha256").update(sql).digest("hex");

/**
 * Brings a database up to date. One that is not ours, or is from a newer release, is refused before any write.
 * `beforeUpgrade` is called under the write lock, just before the records of an earlier release are changed.
 */
export function migrate(sqlite: Connection, file: string, beforeUpgrade?: () => void): void {
  const isCurrent = listPendingMigrations(sqlite, file).length === 0;
  // A backup is current, but not yet in WAL mode.
  sqlite.exec("PRAGMA wal_autocheckpoint = 0; PRAGMA journal_mode = WAL");
  if (isCurrent) return;

  // A migration may rebuild a table, which must not cascade. The switch has no effect inside a transaction.
  sqlite.exec("PRAGMA foreign_keys = OFF");
  withWriteLock(sqlite, () => {
    // Asked again under the lock, since the bot and the dashboard start together.
    const pending = listPendingMigrations(sqlite, file);
    if (isBlank(sqlite)) markFreeOfSecrets(sqlite);
    else if (pending.length > 0) beforeUpgrade?.();
    sqlite.exec(CREATE_MIGRATIONS_TABLE);
    for (const { name, sql } of pending) {
      sqlite.exec(sql);
      sqlite.prepare(RECORD).run(randomUUID(), computeChecksum(sql), name);
    }
    repairStoredNames(sqlite);
  });
  sqlite.exec("PRAGMA foreign_keys = ON");
}

/** Whether the database is new, with no table yet. */
export function isBlank(sqlite: Connection): boolean {
  return sqlite.prepare("SELECT 1 FROM sqlite_master").all().length === 0;
}

/** Throws for a database that is not ours, or is from a newer release. */
export function listPendingMigrations(sqlite: Connection, file: string): typeof MIGRATIONS {
  if (isBlank(sqlite)) return MIGRATIONS;
  const applied = readTexts(sqlite, "SELECT name FROM sqlite_master").includes("_prisma_migrations")
    ? readTexts(sqlite, "SELECT migration_name FROM _prisma_migrations ORDER BY migration_name")
    : [];
  if (!applied.includes(MIGRATIONS[0]?.name ?? "")) throw new InputError(`${file} is another program's database`);
  const unknown = applied.find((name) => !MIGRATIONS.some((migration) => migration.name === name));
  if (unknown)
    throw new InputError(`${file} is from a newer release of Slalom (it has migration ${unknown}): upgrade to open it`);
  return MIGRATIONS.filter(({ name }) => !applied.includes(name));
}
