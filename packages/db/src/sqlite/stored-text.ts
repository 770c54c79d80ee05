/**
 * libsql aborts the whole process when it reads text that is not UTF-8, and it cuts text at a NUL. Such text can come from
 * a damaged page, from another program, or from SQLite's JSON functions, given half of a surrogate pair. So queries
 * return their text as bytes, which are decoded here. No column of ours holds a real BLOB.
 */
import { repairNames } from "@slalom/protocol";
import type { Connection } from "./connection";

/** How SQLite encodes half of a surrogate pair, with a character for each byte. */
const ENCODED_SURROGATE = /(\xed[\xa0-\xbf][\x80-\xbf])/;
const TABLES_WITH_PLAYERS = ["Result", "PeriodPoints"];

const castText = (column: string): string => `iif(typeof(${column}) = 'text', CAST(${column} AS BLOB), ${column})`;

/** Rewrites a statement with these result columns, so that it gives the same rows with bytes in place of text. */
export function selectTextAsBytes(sql: string, columnNames: readonly string[]): string {
  if (columnNames.length === 0) return sql;
  if (/^\s*(SELECT|WITH)\b/i.test(sql)) {
    const columns = columnNames.map((_, i) => `c${i}`);
    // OFFSET stops SQLite from merging the two queries, which would compute each column twice.
    return `WITH original(${columns}) AS (${sql.replace(/;\s*$/, "")}\n)
      SELECT ${columns.map(castText)} FROM (SELECT * FROM original LIMIT -1 OFFSET 0)`;
  }
  // Prisma's writes return plain columns.
  return sql.replace(
    /(?<= RETURNING )(`\w+` AS `\w+`(, )?)+$/,
    () => `${columnNames.map((name) => castText(`\`${name}\``))}`,
  );
}

/** Runs a query that has one column of text. */
export function readTexts(sqlite: Connection, sql: string): string[] {
  const rows = sqlite
    .prepare(selectTextAsBytes(sql, ["text"]))
    .raw()
    .all() as unknown[][];
  return rows.map(([value]) => (Buffer.isBuffer(value) ? decodeText(value) : String(value)));
}

/** The columns of every table. */
export function listColumns(sqlite: Connection): { table: string; column: string; isText: boolean }[] {
  const sql = `SELECT owner.name || ' ' || each.name || ' ' || each.type
    FROM sqlite_master AS owner, pragma_table_info(owner.name) AS each WHERE owner.type = 'table'`;
  return readTexts(sqlite, sql).map((row) => {
    const [table = "", column = "", type] = row.split(" ");
    return { table, column, isText: type === "TEXT" };
  });
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function decodeText(bytes: Buffer): string {
  const text = bytes.toString();
  return text.includes("\ufffd") ? decodeWithSurrogates(bytes).toWellFormed() : text;
}

function decodeWithSurrogates(bytes: Buffer): string {
  const decodeSurrogate = (part: string): string =>
    String.fromCharCode(0xd000 | ((part.charCodeAt(1) & 0x3f) << 6) | (part.charCodeAt(2) & 0x3f));
  return bytes
    .toString("latin1")
    .split(ENCODED_SURROGATE)
    .map((part, i) => (i % 2 === 1 ? decodeSurrogate(part) : Buffer.from(part, "latin1").toString()))
    .join("");
}

/** Slalom 0.2.0 stored halves of surrogate pairs in players' names. A query by name finds such a player only once repaired. */
export function repairStoredNames(sqlite: Connection): void {
  const query = sqlite.prepare("SELECT DISTINCT CAST(player AS BLOB) FROM PeriodPoints").raw();
  const stored = (query.all() as [Buffer][]).map(([bytes]) => ({ bytes, name: decodeWithSurrogates(bytes) }));
  const repair = repairNames(stored.map(({ name }) => name));
  for (const table of TABLES_WITH_PLAYERS) {
    const rename = sqlite.prepare(
      `UPDATE ${table} SET player = ? WHERE contestId IN (SELECT id FROM Contest) AND player = CAST(? AS TEXT)`,
    );
    for (const { bytes, name } of stored) if (!name.isWellFormed()) rename.run([repair(name), bytes]);
  }
}
