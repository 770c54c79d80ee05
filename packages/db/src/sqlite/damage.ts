/** SQLite's own check looks at structure only. The last page of a long value has none, so the values are checked too. */
import { stat } from "node:fs/promises";
import AsyncLibsql from "libsql/promise";
import { DamageError } from "../errors";
import { type Connection, DEFAULT_BUSY_TIMEOUT_MS, getResultCode, SQLITE, withConnection } from "./connection";
import { listColumns } from "./stored-text";

const JSON_COLUMN = /^(plan|draft|targets|ownOptional|pointSteps|measurement|sides|settings|setups|values)$/;
/** The last page of a row holds at least 500 of its bytes, so a zeroed one leaves this many zeros in one of its texts. */
const ZEROED_BYTES = 256;

/** For each table that has text, the SQL condition that a damaged row meets. */
export function listDamageConditions(sqlite: Connection): Map<string, string> {
  const conditions = new Map<string, string>();
  for (const { table, column } of listColumns(sqlite).filter(({ isText }) => isText)) {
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
  const conditions = [...withConnection(file, DEFAULT_BUSY_TIMEOUT_MS, listDamageConditions)];
  // Only `exec` runs off this thread. It returns no rows, so a constraint turns a bad verdict into an error.
  const check = `PRAGMA temp_store = MEMORY;
    CREATE TEMP TABLE verdict (text CHECK (text = 'ok'));
    INSERT INTO verdict SELECT * FROM pragma_integrity_check(1, 'main');
    ${conditions.map(([table, test]) => `INSERT INTO verdict SELECT 'bad' FROM "${table}" WHERE ${test};`).join("")}`;
  await executeOffThread(file, check).catch((error) => {
    throw getResultCode(error) === SQLITE.CONSTRAINT ? new DamageError("a page of the file is damaged") : error;
  });
}

/** SQLite does the work on a thread of its own, so the caller's thread stays free. */
export async function executeOffThread(file: string, sql: string): Promise<void> {
  const sqlite = new AsyncLibsql(file, { timeout: DEFAULT_BUSY_TIMEOUT_MS });
  try {
    await sqlite.exec(sql);
  } finally {
    sqlite.close();
  }
}
