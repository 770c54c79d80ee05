// Finds what the migrations lack. `prisma migrate` cannot, since it needs a downloaded engine.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { bindMigrationAwareSqlAdapterFactory } from "@prisma/driver-adapter-utils";
import { PRISMA, readMigrations } from "./migration-files.js";
import { Connection } from "./src/sqlite/connection";
import { makeAdapter } from "./src/sqlite/prisma-adapter";

/** The SQL that takes a database made by the migrations to the schema. It is "" if they agree. */
export async function diffSchema(): Promise<string> {
  const sqlite = new Connection(":memory:");
  for (const { sql } of readMigrations()) sqlite.exec(sql);

  const folder = dirname(createRequire(import.meta.url).resolve("@prisma/schema-engine-wasm/schema_engine_bg"));
  const glue = await import(pathToFileURL(join(folder, "schema_engine_bg.js")).href);
  const module = new WebAssembly.Module(readFileSync(join(folder, "schema_engine_bg.wasm")));
  const { exports } = new WebAssembly.Instance(module, { "./schema_engine_bg.js": glue });
  glue.__wbg_set_wasm(exports);
  (exports.__wbindgen_start as () => void)();

  const content = readFileSync(join(PRISMA, "schema.prisma"), "utf8");
  const files = [{ path: "schema.prisma", content }];
  const adapter = bindMigrationAwareSqlAdapterFactory(makeAdapter(() => sqlite));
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
