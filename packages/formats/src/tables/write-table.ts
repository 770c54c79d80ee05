/** Writes any table as CSV, JSON or a workbook. Text stays text when a spreadsheet opens the file. */
import { stringify } from "csv-stringify/sync";
import { addApostrophe } from "./apostrophes";
import { makeSpreadsheetRows, type OutputCell, type OutputTable } from "./output-table";

export type { OutputTable };

export const TABLE_FORMATS = ["csv", "json", "xlsx"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

export const MEDIA_TYPES: Readonly<Record<TableFormat, string>> = {
  csv: "text/csv; charset=utf-8",
  json: "application/json",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

/** Without this mark, Excel reads UTF-8 as the local code page. */
const BYTE_ORDER_MARK = "\uFEFF";
const BATCH_ROWS = 1000;

/** The file, in pieces. A table that is too large for a workbook is refused before the first piece. */
export async function* writeTable(table: OutputTable, format: TableFormat): AsyncGenerator<string | Uint8Array> {
  if (format === "xlsx") yield await (await import("./write-workbook")).makeWorkbook(table);
  else yield* format === "csv" ? writeCsv(table) : writeJson(table);
}

function* writeCsv(table: OutputTable): Generator<string> {
  yield BYTE_ORDER_MARK;
  for (const batch of splitIntoBatches(makeSpreadsheetRows(table, "csv"))) {
    yield stringify(batch, {
      record_delimiter: "windows",
      // Where the list separator is a semicolon, a bare one would start a new cell, which might then be a formula.
      quoted_match: /[;\t\n\r]/,
      cast: { string: addApostrophe },
    });
  }
}

/** A list with an object for each row. A `bigint` is written as a string, because a JSON reader would round it. */
function* writeJson({ columns, rows }: OutputTable): Generator<string> {
  const toJsonValue = (value: OutputCell): unknown => (typeof value === "bigint" ? `${value}` : value);
  yield "[\n";
  let separator = "";
  for (const batch of splitIntoBatches(rows)) {
    const objects = batch.map((row) => Object.fromEntries(row.map((value, i) => [columns[i], toJsonValue(value)])));
    yield separator + objects.map((each) => JSON.stringify(each)).join(",\n");
    separator = ",\n";
  }
  yield "\n]\n";
}

function* splitIntoBatches<T>(items: Iterable<T>): Generator<T[]> {
  const batch: T[] = [];
  for (const item of items) if (batch.push(item) === BATCH_ROWS) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}
