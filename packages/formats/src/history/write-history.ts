import { makeArchive } from "./archive";
import { BYTE_ORDER_MARK, type Cell, makeCsvLines } from "./csv";
import {
  type ExportTable,
  type HistorySource,
  readExportTable,
  roundForSpreadsheet,
  TABLE_KINDS,
  toSpreadsheetCell,
} from "./export-tables";

export const EXPORT_KINDS = [...TABLE_KINDS, "archive"] as const;
export type ExportKind = (typeof EXPORT_KINDS)[number];
export const EXPORT_FORMATS = ["csv", "json", "xlsx"] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

const BATCH_ROWS = 1000;

/** The file, in pieces. An archive is always JSON. */
export async function* writeHistory(
  source: HistorySource,
  kind: ExportKind,
  format: ExportFormat,
): AsyncGenerator<string | Uint8Array> {
  if (kind === "archive") return yield* makeArchive(await source.archive());
  const table = await readExportTable(source, kind);
  if (format === "xlsx") yield await (await import("./write-workbook")).makeWorkbook(kind, table);
  else yield* format === "csv" ? writeCsv(table) : writeJson(table);
}

/** A spreadsheet cannot chart text, so it gets each total a second time, as a number. */
function* writeCsv({ columns, rows }: ExportTable): Generator<string> {
  const hasTotal = columns.at(-1) === "total";
  yield BYTE_ORDER_MARK + makeCsvLines([hasTotal ? [...columns, "total_rounded"] : columns]);
  for (const batch of inBatches(rows))
    yield makeCsvLines(
      batch.map((row) => [...row.map(toSpreadsheetCell), ...(hasTotal ? [roundForSpreadsheet(row.at(-1))] : [])]),
    );
}

/** Rank points are strings, since no double holds them. */
function* writeJson({ columns, rows }: ExportTable): Generator<string> {
  const toCell = (value: Cell | bigint): Cell => (typeof value === "bigint" ? `${value}` : value);
  yield "[\n";
  let separator = "";
  for (const batch of inBatches(rows)) {
    const objects = batch.map((row) => Object.fromEntries(row.map((value, i) => [columns[i], toCell(value)])));
    yield separator + objects.map((each) => JSON.stringify(each)).join(",\n");
    separator = ",\n";
  }
  yield "\n]\n";
}

function* inBatches<T>(items: Iterable<T>): Generator<T[]> {
  const batch: T[] = [];
  for (const item of items) if (batch.push(item) === BATCH_ROWS) yield batch.splice(0);
  if (batch.length > 0) yield batch;
}
