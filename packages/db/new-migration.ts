// `npm run migration -- NAME` writes the migration that a change of prisma/schema.prisma needs.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { diffSchema } from "./diff-schema";
import { MIGRATIONS_FOLDER, readMigrations } from "./migration-files.js";

const sql = await diffSchema();
if (sql) {
  const number = String(readMigrations().length + 1).padStart(4, "0");
  const folder = join(MIGRATIONS_FOLDER, `${number}_${process.argv[2] ?? "change"}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "migration.sql"), sql);
  console.log(`Wrote ${folder}`);
} else {
  console.log("The migrations already match the schema.");
}
