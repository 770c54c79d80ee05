import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PRISMA = fileURLToPath(new URL("../../prisma", import.meta.url));
export const MIGRATIONS_FOLDER = join(PRISMA, "migrations");

/** @returns {{ name: string, sql: string }[]} */
export function readMigrations() {
  const names = readdirSync(MIGRATIONS_FOLDER).sort();
  // Line ends are part of a migration's checksum, and must not depend on how git checked it out.
  const read = (/** @type {string} */ name) => readFileSync(join(MIGRATIONS_FOLDER, name, "migration.sql"), "utf8");
  return names.map((name) => ({ name, sql: read(name).replaceAll("\r\n", "\n") }));
}
