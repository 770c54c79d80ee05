/** SQLite's own check looks at structure only. The last page of a long value has none, so the values are checked too. */
import { stat } from "node:fs/promises";
import { DamageError, findCode } from "../errors";
import { BUSY_TIMEOUT_MS, type Connection, withConnection } from "./connection";

const JSON_COLUMN = /^(plan|draft|targets|ownOptional|pointSteps|measurement|sides|settings|setups|values)$/;
/** The last page of a row holds at least 500 of its bytes, so a zeroed one leaves this many zeros in one of its texts. */
const ZEROED_BYTES = 256;

export const listColumns = (sqlite: Connection): [table: string, column: string, type: string][] =>
  sqlite.query(`SELECT owner.name, each.name, each.type
    FROM sqlite_master AS owner, pragma_table_info(owner.name) AS each WHERE owner.type = 'table'`);

/** For each table that has text, the SQL condition that a damaged row meets. */
export function listDamageConditions(sqlite: Connection): Map<string, string> {
  const conditions = new Map<string, string>();
  for (const [table, column] of listColumns(sqlite).filter(([, , type]) => type === "TEXT")) {
    const test = JSON_COLUMN.test(column)
      ? `NOT json_valid(coalesce("${column}", 'null'))`
      : `instr(CAST("${column}" AS BLOB), zeroblob(${ZEROED_BYTES}))`;
    conditions.set(table, `${conditions.get(table) ?? "false"} OR ${test}`);
  }
  return conditions;
}

/** Reads every page, index and text, and throws for any damage. Other connections may go on writing meanwhile. */
export async function checkDatabase(file: string): Promise<void> {
  // SQLite would create a missing file.
  await stat(file);
  const conditions = [...withConnection(file, listDamageConditions)];
  // Only `exec` runs off this thread. It returns no rows, so a constraint turns a bad verdict into an error.
  const check = `PRAGMA temp_store = MEMORY;
    CREATE TEMP TABLE verdict (text CHECK (text = 'ok'));
    INSERT INTO verdict SELECT * FROM pragma_integrity_check(1, 'main');
    ${conditions.map(([table, test]) => `INSERT INTO verdict SELECT 'bad' FROM "${table}" WHERE ${test};`).join("")}`;
  await executeOffThread(file, check).catch((error) => {
    throw findCode(error, /CONSTRAINT/) ? new DamageError("a page of the file is damaged") : error;
  });
}

/** SQLite does the work on a thread of its own, so the caller's thread stays free. */
export async function executeOffThread(file: string, sql: string): Promise<void> {
  const sqlite = new (await import("libsql/promise")).default(file, { timeout: BUSY_TIMEOUT_MS });
  await sqlite.exec(sql).finally(() => sqlite.close());
}
