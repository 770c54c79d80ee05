import { createHash, randomUUID } from "node:crypto";
import { repairNames } from "@slalom/protocol";
import { InputError } from "@slalom/runtime";
import { MIGRATIONS } from "../generated/migrations";
import type { Connection } from "./connection";
import { MARK_AS_CLEAN } from "./stored-secrets";
import { decodeWithSurrogates } from "./stored-text";

/** The table that `prisma migrate` keeps, so that Prisma's own tools still understand the file. */
const CREATE_MIGRATIONS_TABLE = `CREATE TABLE _prisma_migrations (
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
  sqlite.write(() => {
    // Asked again under the lock, since the bot and the dashboard start together.
    const pending = listPendingMigrations(sqlite, file);
    if (pending === MIGRATIONS) sqlite.exec(`${MARK_AS_CLEAN}; ${CREATE_MIGRATIONS_TABLE}`);
    else if (pending.length > 0) beforeUpgrade?.();
    for (const { name, sql } of pending) {
      sqlite.exec(sql);
      sqlite.run(RECORD, [randomUUID(), createHash("sha256").update(sql).digest("hex"), name]);
    }
    repairStoredNames(sqlite);
  });
}

/** Throws for a database that is not ours, or is from a newer release. */
export function listPendingMigrations(sqlite: Connection, file: string): typeof MIGRATIONS {
  const listNames = (sql: string): string[] => sqlite.query<[string]>(sql).flat();
  const tables = listNames("SELECT name FROM sqlite_master");
  if (tables.length === 0) return MIGRATIONS;
  const applied = tables.includes("_prisma_migrations")
    ? listNames("SELECT migration_name FROM _prisma_migrations")
    : [];
  if (!applied.includes(MIGRATIONS[0]?.name ?? "")) throw new InputError(`${file} is another program's database`);
  const unknown = applied.find((name) => !MIGRATIONS.some((migration) => migration.name === name));
  if (unknown)
    throw new InputError(`${file} is from a newer release of Slalom (it has migration ${unknown}): upgrade to open it`);
  return MIGRATIONS.filter(({ name }) => !applied.includes(name));
}

/** Slalom 0.2.0 stored halves of surrogate pairs in players' names. A query by name finds such a player only once repaired. */
function repairStoredNames(sqlite: Connection): void {
  const stored = sqlite.query<[string]>("SELECT DISTINCT hex(player) FROM PeriodPoints").flat();
  const names = new Map(stored.map((hex) => [hex, decodeWithSurrogates(Buffer.from(hex, "hex"))]));
  const repair = repairNames(names.values());
  for (const [hex, name] of names) {
    for (const table of name.isWellFormed() ? [] : ["Result", "PeriodPoints"])
      sqlite.run(`UPDATE ${table} SET player = ? WHERE player = CAST(unhex(?) AS TEXT)`, [repair(name), hex]);
  }
}
