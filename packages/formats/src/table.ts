/** Finds a table's header and rows, in delimited text or in a workbook. */
import { CsvError, parse } from "csv-parse/sync";
import { decodeText } from "./decode";
import { fileError, type UserFile } from "./user-file";
import { isWorkbook, type Row, readSheets } from "./workbook";

/** The real contest has 43,457. */
const MAX_ROWS = 1_000_000;
const MAX_ROW_CHARS = 64 * 1024;
/** The header must be among this many first lines. */
const HEADER_LINES = 100;
const DELIMITERS = ["\t", ",", ";", "|"];

/** For each column wanted, the headers that it goes by, in lower case and with letters and digits only. */
export type Columns<Name extends string> = Readonly<Record<Name, readonly string[]>>;

export type NamedRow<Name extends string> = Readonly<Record<Name, string>> & { readonly line: number };

/**
 * The rows below the header, with empty ones left out. A title above the header and further columns are passed over.
 * With `isHeaderOptional`, a table with no header must have just the columns wanted, in their order.
 */
export async function readTable<Name extends string>(
  file: UserFile,
  columns: Columns<Name>,
  isHeaderOptional = false,
): Promise<NamedRow<Name>[]> {
  const names = Object.keys(columns) as Name[];
  const positionsIn = (row: Row): number[][] =>
    names.map((name) => row.cells.flatMap((cell, i) => (columns[name].includes(simplify(cell)) ? [i] : [])));
  const countFound = (row: Row): number => positionsIn(row).filter((positions) => positions.length > 0).length;
  const isHeader = (row: Row): boolean => countFound(row) === names.length;
  // A row that merely has the right number of cells is weaker evidence than any one header.
  const likeness = (rows: readonly Row[]): number =>
    Math.max(
      0,
      ...rows.slice(0, HEADER_LINES).map((row) => countFound(row) || (row.cells.length === names.length ? 0.5 : 0)),
    );

  const rows = isWorkbook(file) ? await bestSheet(file, likeness, names.length) : bestSplit(file, likeness);
  const headerIndex = rows.slice(0, HEADER_LINES).findIndex(isHeader);
  const header = rows[headerIndex];
  if (rows.length === 0) throw fileError(file, undefined, "it is empty");
  if (!header && !isHeaderOptional) {
    const [closest] = rows.slice(0, HEADER_LINES).sort((a, b) => countFound(b) - countFound(a));
    const missing = names.filter((_, i) => !closest || positionsIn(closest)[i]?.length === 0);
    throw fileError(file, closest?.line, `the header has no column for ${missing.join(", ")}`);
  }

  const positions = header ? positionsIn(header) : names.map((_, i) => [i]);
  const doubled = names.find((_, i) => positions[i]?.length !== 1);
  if (doubled) throw fileError(file, header?.line, `the header has more than one column for ${doubled}`);
  const width = header?.cells.length ?? names.length;
  return rows.slice(headerIndex + 1).map(({ line, cells }) => {
    if (cells.slice(width).some(Boolean))
      throw fileError(file, line, `it has ${cells.length} cells, and the table has ${width} columns`);
    const named: Record<string, string | number> = { line };
    for (const [i, name] of names.entries()) named[name] = cells[positions[i]?.[0] ?? i] ?? "";
    return named as NamedRow<Name>;
  });
}

function simplify(header: string): string {
  return header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

async function bestSheet(
  file: UserFile,
  likeness: (rows: readonly Row[]) => number,
  numColumns: number,
): Promise<Row[]> {
  const sheets = (await readSheets(file, MAX_ROWS)).sort((a, b) => likeness(b.rows) - likeness(a.rows));
  const [best, second] = sheets;
  if (best && second && likeness(second.rows) === numColumns) {
    throw fileError(
      file,
      undefined,
      `the sheets ${JSON.stringify(best.name)} and ${JSON.stringify(second.name)} both hold such a table: keep one`,
    );
  }
  return best?.rows ?? [];
}

function bestSplit(file: UserFile, likeness: (rows: readonly Row[]) => number): Row[] {
  const text = decodeText(file);
  let head = "";
  for (let at = 0, lines = 0; at >= 0; at = text.indexOf("\n", at + 1), lines++) {
    if (lines === HEADER_LINES) head = text.slice(0, at);
    if (lines > MAX_ROWS + HEADER_LINES) throw fileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
  }

  const scores = DELIMITERS.map((delimiter) =>
    likeness(split(file, (head || text).slice(0, 4 * MAX_ROW_CHARS), delimiter, true)),
  );
  return split(file, text, DELIMITERS[scores.indexOf(Math.max(...scores))] ?? "\t", false);
}

/** A `trial` split returns the rows up to the first error. */
function split(file: UserFile, text: string, delimiter: string, isTrial: boolean): Row[] {
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      max_record_size: MAX_ROW_CHARS,
      on_record: (record: string[], { lines }) => {
        const cells = record.map(unpad);
        if (cells.some(Boolean)) rows.push({ line: lines, cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === "CSV_MAX_RECORD_SIZE"
        ? `a row is over ${MAX_ROW_CHARS} characters, or a quote is never closed`
        : "a quote is never closed";
    if (!isTrial) throw fileError(file, (rows.at(-1)?.line ?? 0) + 1, cause);
  }
  return rows;
}

/** The parser's own trimming would take tabs for padding. Without it, a quoted cell with spaces around keeps its quotes. */
function unpad(cell: string): string {
  const trimmed = cell.trim();
  return trimmed !== cell && /^".*"$/s.test(trimmed) ? trimmed.slice(1, -1).replaceAll('""', '"').trim() : trimmed;
}
