/** A table that is to be written, and how its cells look in a spreadsheet. */

/** Null is an empty cell. A `bigint` keeps every digit. */
export type OutputCell = string | number | bigint | null;

export interface OutputTable {
  /** The name of a workbook's sheet, of at most 31 characters. */
  readonly name: string;
  readonly columns: readonly string[];
  /** The rows may be made as they are needed. */
  readonly rows: Iterable<readonly OutputCell[]>;
  /** A spreadsheet cannot chart a number that is stored as text, so each of these columns is repeated as `NAME_rounded`. */
  readonly rounded?: Readonly<Record<"csv" | "xlsx", readonly string[]>>;
}

export type SpreadsheetRow = readonly (string | number)[];

/** A spreadsheet keeps this many digits of a number. */
const SPREADSHEET_DIGITS = 15;
const SPREADSHEET_LIMIT = 10n ** BigInt(SPREADSHEET_DIGITS);

/** The header, and then each row. */
export function* makeSpreadsheetRows(table: OutputTable, format: "csv" | "xlsx"): Generator<SpreadsheetRow> {
  const rounded = table.rounded?.[format] ?? [];
  yield [...table.columns, ...rounded.map((name) => `${name}_rounded`)];
  for (const row of table.rows)
    yield [...row.map(toSpreadsheetCell), ...rounded.map((name) => round(row[table.columns.indexOf(name)]))];
}

/** A `bigint` becomes a number if a spreadsheet keeps every digit of it, and text otherwise. */
function toSpreadsheetCell(value: OutputCell): string | number {
  if (typeof value !== "bigint") return value ?? "";
  return value < SPREADSHEET_LIMIT ? Number(value) : `${value}`;
}

/** The cell stays empty if the value is too large for a double. */
function round(value: OutputCell | undefined): number | "" {
  const rounded = Number(Number(value).toPrecision(SPREADSHEET_DIGITS));
  return Number.isFinite(rounded) ? rounded : "";
}
