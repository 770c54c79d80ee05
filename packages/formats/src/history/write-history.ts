import { makeArchive } from "./archive";
import { BYTE_ORDER_MARK, type Cell, makeCsvLines } from "./csv";
import { type ExportTable, type HistorySource, readExportTable, TABLE_KINDS } from "./export-tables";

export const EXPORT_KINDS = [...TABLE_KINDS, "archive"] as const;
export type ExportKind = (typeof EXPORT_KINDS)[number];
export type ExportFormat = "csv" | "json";

const BATCH_ROWS = 1000;

/** The file, in pieces. An archive is always JSON. Rank points are strings in both formats, since no double holds them. */
export async function* writeHistory(
  source: HistorySource,
  kind: ExportKind,
  format: ExportFormat,
): AsyncGenerator<string> {
  if (kind === "archive") return yield* makeArchive(await source.archive());
  const table = await readExportTable(source, kind);
  yield* format === "csv" ? writeCsv(table) : writeJson(table);
}

const toCell = (value: Cell | bigint): Cell => (typeof value === "bigint" ? `${value}` : value);

/** A spreadsheet cannot chart text, so it gets each total a second time, as a number: empty where none is large enough. */
function* writeCsv({ columns, rows }: ExportTable): Generator<string> {
  const hasTotal = columns.at(-1) === "total";
  const rounded = (total: unknown): Cell =>
    Number.isFinite(Number(total)) ? Number(Number(total).toPrecision(15)) : "";
  yield BYTE_ORDER_MARK + makeCsvLines([hasTotal ? [...columns, "total_rounded"] : columns]);
  for (const batch of inBatches(rows))
    yield makeCsvLines(batch.map((row) => [...row.map(toCell), ...(hasTotal ? [rounded(row.at(-1))] : [])]));
}

function* writeJson({ columns, rows }: ExportTable): Generator<string> {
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
