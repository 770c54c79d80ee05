// Reads prisma/migrations, and finds what they lack. `prisma migrate` cannot, since it needs a downloaded engine.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const PRISMA = fileURLToPath(new URL("../../prisma", import.meta.url));
export const MIGRATIONS_FOLDER = join(PRISMA, "migrations");

/** @returns {{ name: string, sql: string }[]} */
export function readMigrations() {
  const names = existsSync(MIGRATIONS_FOLDER) ? readdirSync(MIGRATIONS_FOLDER).sort() : [];
  // Line ends are part of a migration's checksum, and must not depend on how git checked it out.
  const read = (/** @type {string} */ name) => readFileSync(join(MIGRATIONS_FOLDER, name, "migration.sql"), "utf8");
  return names.map((name) => ({ name, sql: read(name).replaceAll("\r\n", "\n") }));
}

/**
 * The SQL that takes a database made by the migrations to the schema, or "" if they agree.
 * @param {string} scratchFile Where to make that database.
 * @returns {Promise<string>}
 */
export async function diffSchema(scratchFile) {
  const { default: Sqlite } = await import("better-sqlite3");
  const { PrismaBetterSqlite3 } = await import("@prisma/adapter-better-sqlite3");
  const { bindMigrationAwareSqlAdapterFactory } = await import("@prisma/driver-adapter-utils");
  const scratch = new Sqlite(scratchFile);
  for (const { sql } of readMigrations()) scratch.exec(sql);
  scratch.close();

  const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm/schema_engine_bg"));
  const glue = await import(pathToFileURL(join(folder, "schema_engine_bg.js")).href);
  const module = new WebAssembly.Module(readFileSync(join(folder, "schema_engine_bg.wasm")));
  const { exports } = new WebAssembly.Instance(module, { "./schema_engine_bg.js": glue });
  glue.__wbg_set_wasm(exports);
  /** @type {() => void} */ (exports.__wbindgen_start)();

  const content = readFileSync(join(PRISMA, "schema.prisma"), "utf8");
  const files = [{ path: "schema.prisma", content }];
  const adapter = bindMigrationAwareSqlAdapterFactory(new PrismaBetterSqlite3({ url: scratchFile }));
  const engine = await glue.SchemaEngine.new({ datamodels: [["schema.prisma", content]] }, () => {}, adapter);
  const { stdout, exitCode } = await engine.diff({
    from: { tag: "schemaDatasource", configDir: PRISMA, files },
    to: { tag: "schemaDatamodel", files },
    script: true,
    exitCode: true,
    filters: { externalTables: [], externalEnums: [] },
  });
  return exitCode === 0 ? "" : stdout;
}
