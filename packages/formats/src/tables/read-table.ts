/** Finds a table's header and rows, in delimited text or in a workbook. */
import { fileError, type UserFile } from "../user-file";
import { readDelimited } from "./delimited";
import { HEADER_ROWS, type Row, type TypedCell } from "./row";

export interface Column {
  /** What it may be headed, as `simplifyHeader` gives that. */
  readonly headers: readonly string[];
  /** Text must come as it was typed, so a cell that a spreadsheet has taken for something else is refused. */
  readonly isText?: boolean;
}

export type NamedRow<Name extends string> = Readonly<Record<Name, string>> & { readonly line: number };

export interface Table<Name extends string> {
  /** Those below the header that are not empty. */
  readonly rows: NamedRow<Name>[];
  readonly header: readonly string[] | undefined;
  /** Where the rows came from: one of these two. */
  readonly delimiter?: string;
  readonly sheet?: string;
}

export interface TableOptions {
  /** A table with no header must then have just the columns wanted, in their order. */
  readonly isHeaderOptional?: boolean;
  /** For a file whose quotes are known to be right. */
  readonly trustsQuotes?: boolean;
}

export function isWorkbook(file: UserFile): boolean {
  const start = Buffer.from(file.bytes.subarray(0, 4)).toString("hex");
  if (start === "d0cf11e0")
    throw fileError(file, undefined, "it is an old .xls or a protected workbook: save it as .xlsx or CSV");
  return start === "504b0304";
}

export function simplifyHeader(header: string): string {
  return header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** A title above the header and further columns are passed over. */
export async function readTable<Name extends string>(
  file: UserFile,
  columns: Readonly<Record<Name, Column>>,
  { isHeaderOptional, trustsQuotes }: TableOptions = {},
): Promise<Table<Name>> {
  const names = Object.keys(columns) as Name[];
  const positionsIn = (row: Row): number[][] =>
    names.map((name) =>
      row.cells.flatMap((cell, i) => (columns[name].headers.includes(simplifyHeader(cell)) ? [i] : [])),
    );
  const countFound = (row: Row): number => positionsIn(row).filter((positions) => positions.length > 0).length;
  // A row that merely has the right number of cells is weaker evidence than any one header.
  const likeness = (rows: readonly Row[]): number =>
    Math.max(
      0,
      ...rows.slice(0, HEADER_ROWS).map((row) => countFound(row) || (row.cells.length === names.length ? 0.5 : 0)),
    );

  const { rows, ...source } = isWorkbook(file)
    ? await readBestSheet(file, likeness, names.length)
    : readDelimited(file, { likeness, rowWidth: trustsQuotes ? Infinity : names.length });
  const [first] = rows;
  if (!first) throw fileError(file, undefined, "it is empty");
  const headerIndex = rows.slice(0, HEADER_ROWS).findIndex((row) => countFound(row) === names.length);
  const header = rows[headerIndex];
  // Half a header is no row of data. But a user may well be called "team", and a real token has a digit.
  const isHalfHeader = countFound(first) > 0 && !first.cells.some((cell) => /\d/.test(cell));
  if (!header && (!isHeaderOptional || isHalfHeader)) {
    const [closest = first] = rows.slice(0, HEADER_ROWS).sort((a, b) => countFound(b) - countFound(a));
    const missing = names.filter((_, i) => positionsIn(closest)[i]?.length === 0);
    throw fileError(file, closest.line, `the header has no column for ${missing.join(", ")}`);
  }

  const positions = header ? positionsIn(header) : names.map((_, i) => [i]);
  const doubled = names.find((_, i) => positions[i]?.length !== 1);
  if (doubled) throw fileError(file, header?.line, `the header has more than one column for ${doubled}`);
  const width = header?.cells.length ?? names.length;
  const toNamedRow = ({ line, cells, types }: Row): NamedRow<Name> => {
    // In a sheet, a cell beside the table cannot have pushed another out of its column.
    if (!(header && "sheet" in source) && cells.slice(width).some(Boolean))
      throw fileError(file, line, `it has ${cells.length} cells, and the table has ${width} columns`);
    const named: Record<string, string | number> = { line };
    for (const [i, name] of names.entries()) {
      const position = positions[i]?.[0] ?? i;
      const [text = "", type] = [cells[position], types?.get(position)];
      const problem = type && problemOf(type, text, columns[name]);
      if (problem) throw fileError(file, line, `${name} ${problem}`);
      named[name] = (columns[name].isText && type?.kind === "number" && type.shown) || text;
    }
    return named as NamedRow<Name>;
  };
  return { ...source, header: header?.cells, rows: rows.slice(headerIndex + 1).map(toNamedRow) };
}

function problemOf(type: TypedCell, text: string, { isText }: Column): string | undefined {
  const advice = isText ? ": format the column as text, and type it again" : "";
  switch (type.kind) {
    case "error":
      return `has the error ${text}`;
    case "formula":
      return "is a formula with no stored result: open the workbook in a spreadsheet, and save it";
    case "date":
      return `is a date or a time${advice}`;
    case "boolean":
      return `is a truth value${advice}`;
    case "number":
      return isText && type.shown === undefined ? `is a number that may not be what was typed${advice}` : undefined;
  }
}

async function readBestSheet(
  file: UserFile,
  likeness: (rows: readonly Row[]) => number,
  numColumns: number,
): Promise<{ rows: Row[]; sheet: string }> {
  const { readWorkbook } = await import("./read-workbook");
  const [best, second] = readWorkbook(file).sort((a, b) => likeness(b.rows) - likeness(a.rows));
  if (best && second && likeness(second.rows) === numColumns) {
    const both = `${JSON.stringify(best.name)} and ${JSON.stringify(second.name)}`;
    throw fileError(file, undefined, `the sheets ${both} both hold such a table: keep one`);
  }
  return { rows: best?.rows ?? [], sheet: best?.name ?? "" };
}
