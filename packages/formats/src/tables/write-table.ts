/** Writes any table as CSV, JSON or a workbook, a piece at a time. Text stays text when a spreadsheet opens the file. */
import Papa from "papaparse";
import { addApostrophe } from "./apostrophes";

/** Null is an empty cell. A `bigint` keeps every digit. */
type OutputCell = PlainCell | bigint;
type PlainCell = string | number | null;

export interface OutputTable {
  /** The name of a workbook's sheet, of at most 31 characters. */
  readonly name: string;
  readonly columns: readonly string[];
  /** The rows may be made as they are needed. */
  readonly rows: Iterable<readonly OutputCell[]>;
  /** A spreadsheet cannot chart a number that is stored as text, so each of these columns is repeated as `NAME_rounded`. */
  readonly rounded?: readonly string[];
}

export const TABLE_FORMATS = ["csv", "json", "xlsx"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export const MEDIA_TYPES: Readonly<Record<TableFormat, string>> = {
  csv: "text/csv; charset=utf-8",
  json: "application/json",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

/** A spreadsheet keeps this many digits of a number. */
const SPREADSHEET_DIGITS = 15;
const BATCH_ROWS = 1000;
/** Characters that XML cannot hold, and text that looks like the workbook format's own escape. */
const NEEDS_ESCAPE = /(?![\t\n])[\p{Cc}\uFFFE\uFFFF]|_(?=x[\da-f]{4}_)/giu;

export function writeTable(table: OutputTable, format: TableFormat): AsyncGenerator<string | Uint8Array> {
  return { csv: writeCsv, json: writeJson, xlsx: writeWorkbook }[format](table);
}

async function* writeCsv(table: OutputTable): AsyncGenerator<string> {
  // Without a byte-order mark, Excel reads UTF-8 as the local code page.
  yield "\uFEFF";
  // Where the list separator is a semicolon, a bare one would start a new cell, which might then be a formula.
  const quotes = (value: unknown): boolean => typeof value === "string" && /[;\t]/.test(value);
  for (const batch of splitIntoBatches(makeSpreadsheetRows(table, addApostrophe)))
    yield `${Papa.unparse(batch, { quotes })}\r\n`;
}

/** A list with an object for each row. A `bigint` is written as a string, because a JSON reader would round it. */
async function* writeJson({ columns, rows }: OutputTable): AsyncGenerator<string> {
  const toField = (cell: OutputCell, i: number): unknown[] => [columns[i], typeof cell === "bigint" ? `${cell}` : cell];
  yield "[\n";
  let separator = "";
  for (const batch of splitIntoBatches(rows)) {
    yield separator + batch.map((row) => JSON.stringify(Object.fromEntries(row.map(toField)))).join(",\n");
    separator = ",\n";
  }
  yield "\n]\n";
}

async function* writeWorkbook(table: OutputTable): AsyncGenerator<Uint8Array> {
  const { writeXlsxStream } = await import("hucre/xlsx");
  const escapeChar = (char: string): string => `_x${char.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  const rows = makeSpreadsheetRows(table, (text) => text.replace(NEEDS_ESCAPE, escapeChar));
  // Rank points need room for 18 digits, and a format that shows them all.
  const columns = listHeaders(table).map((header) =>
    table.rounded?.includes(header.replace(/_rounded$/, "")) ? { width: 22, numFmt: "0" } : { width: 16 },
  );
  yield* writeXlsxStream(rows, { name: table.name, columns, freezePane: { rows: 1 } });
}

const listHeaders = ({ columns, rounded = [] }: OutputTable): string[] => [
  ...columns,
  ...rounded.map((name) => `${name}_rounded`),
];

/** The header, and then each row. A `bigint` becomes a number if a spreadsheet keeps every digit of it, and text otherwise. */
function* makeSpreadsheetRows(table: OutputTable, protect: (text: string) => string): Generator<PlainCell[]> {
  const toCell = (value: OutputCell): PlainCell => {
    if (typeof value === "bigint") return value < 10 ** SPREADSHEET_DIGITS ? Number(value) : protect(`${value}`);
    return typeof value === "string" ? protect(value) || null : value;
  };
  const roundedAt = (table.rounded ?? []).map((name) => table.columns.indexOf(name));
  yield listHeaders(table);
  for (const row of table.rows) {
    const rounded = roundedAt.map((at) => Number(Number(row[at]).toPrecision(SPREADSHEET_DIGITS)));
    yield [...row.map(toCell), ...rounded.map((value) => (Number.isFinite(value) ? value : null))];
  }
}

function* splitIntoBatches<T>(items: Iterable<T>): Generator<T[]> {
  const batch: T[] = [];
  for (const item of items) if (batch.push(item) === BATCH_ROWS) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}
