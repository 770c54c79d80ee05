/** Finds a table's header in delimited text or in a workbook, and reads the rows below it one at a time. */
import { makeFileError, quote, type UserFile, warnAbout } from "../user-file";
import { openDelimited } from "./delimited";
import { type Cell, getText, MAX_ROWS, type Row, type RowSource } from "./rows";

interface Column {
  readonly name: string;
  /** Matches its headers, once they have only letters and digits. */
  readonly headers: RegExp;
  /** Other columns hold text, which must arrive as it was typed. */
  readonly isNumber?: boolean;
}

interface WantedTable {
  readonly columns: readonly Column[];
  /** A table without a header must have exactly the wanted columns, in their order. */
  readonly isHeaderOptional?: boolean;
  /** Whether a line with these values is a remark or a total, and no broken row. */
  readonly isRemark?: (values: readonly string[]) => boolean;
  /** Gets a row's values in the order of the columns. */
  readonly onRow: (values: string[], line: number, origin: { hasHeader: boolean; sheet?: string }) => void;
}

type Layout = { source: RowSource; header?: Row; positions: number[] };

export const looksLikeNumber = (text: string): boolean => /^['+-]?[\d０-９][\d０-９\s.,'’]*$/.test(text);
export const isWorkbook = ({ bytes }: UserFile): boolean => Buffer.from("PK\x03\x04").equals(bytes.subarray(0, 4));
export const isHeaderOf = ({ headers }: Column, cell: Cell): boolean =>
  headers.test(getText(cell).normalize("NFKC").replace(NOT_IN_HEADER, ""));

const NOT_IN_HEADER = /[^\p{L}\p{N}]/gu;
const listTexts = (cells: readonly Cell[]): string[] => Object.values(cells).map(getText).filter(Boolean);

/** A title, further columns and a repeated header are ignored. */
export async function readTable(file: UserFile, table: WantedTable): Promise<void> {
  const { columns } = table;
  const numNumbers = columns.filter(({ isNumber }) => isNumber).length;
  const couldBeRow = (cells: readonly Cell[]): boolean =>
    listTexts(cells).length >= columns.length && listTexts(cells).filter(looksLikeNumber).length >= numNumbers;
  const workbook = isWorkbook(file) && (await (await import("./read-workbook")).readWorkbook(file));
  if (!workbook && file.sheet !== undefined)
    throw makeFileError(file, undefined, "it is no workbook, and has no sheets");
  const sources = workbook || openDelimited(file, couldBeRow);
  const { source, header, positions } = findHeader(file, sources, table);
  const other = sources.find((each) => each.sheet !== source.sheet && each.head.some(({ cells }) => couldBeRow(cells)));
  const both = `the sheets ${quote(source.sheet ?? "")} and ${quote(other?.sheet ?? "")} may both hold rows`;
  if (other) throw makeFileError(file, undefined, `${both}: keep only one, or choose one with --sheet of \`import\``);

  const origin = { hasHeader: header !== undefined, sheet: source.sheet };
  const headings = positions.map((at) => header && getText(header.cells[at]));
  // In text, a cell beyond the header means that the row's cells have slipped. Beside a table in a sheet, it means nothing.
  const width = header ? (workbook ? Infinity : header.cells.length) : columns.length;
  let remark = { line: 0, text: "", count: 0 };
  let numRows = 0;
  source.readRows(({ line, cells }) => {
    const values = positions.map((at) => getText(cells[at]));
    if (header && line < header.line && couldBeRow(values))
      throw makeFileError(file, line, `this line looks like a row, but stands above the header on line ${header.line}`);
    if (line <= (header?.line ?? 0) || values.every((value, i) => value === headings[i])) return;
    if (++numRows > MAX_ROWS) throw makeFileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
    if (!values.some(Boolean) && !couldBeRow(cells)) return;
    const text = table.isRemark?.(values) && listTexts(cells).join(" ");
    // A row that was typed with another delimiter fills only one cell, but is a broken row.
    if (text && !couldBeRow(text.split(/[\s,;|]+/, columns.length + 1))) {
      if (remark.count++ === 0) remark = { line, text, count: 1 };
      return;
    }
    const numCells = cells.length > width ? cells.findLastIndex(Boolean) + 1 : 0;
    if (numCells > width)
      throw makeFileError(file, line, `it has ${numCells} cells, and the table has ${width} columns`);
    for (let i = 0; i < columns.length; i++) {
      const cell = cells[positions[i] ?? i];
      if (typeof cell === "object" && !(cell.isNumber && columns[i]?.isNumber))
        throw makeFileError(file, line, `${columns[i]?.name} ${cell.problem}`);
    }
    table.onRow(values, line, origin);
  });
  const extent = remark.count > 1 ? `. ${remark.count} such lines were left out in all` : "";
  if (remark.count > 0) warnAbout(file, remark.line, `${quote(remark.text)} is no row, and was left out${extent}`);
}

/** The header is the first row that names every column. Without one, the delimiter that gives the right width wins. */
function findHeader(file: UserFile, sources: readonly RowSource[], { columns, isHeaderOptional }: WantedTable): Layout {
  const candidates = sources.flatMap((source) =>
    source.head.map((row) => {
      const filled = Object.keys(row.cells).map(Number);
      const found = columns.map((column) => filled.filter((at) => isHeaderOf(column, row.cells[at])));
      const missing = columns.filter((_, i) => found[i]?.length === 0).map(({ name }) => name);
      const hasWidth = missing.length > 0 && listTexts(row.cells).length === columns.length;
      return { source, row, found, missing, distance: missing.length - (hasWidth ? 0.5 : 0) };
    }),
  );
  const [best] = candidates.sort((a, b) => a.distance - b.distance);
  if (!best) throw makeFileError(file, undefined, "it is empty");
  const { source, row, found, missing } = best;
  // Half a header is no row of data. But a user may well be called "team", and a real token has a digit.
  const isData = missing.length === columns.length || (missing.length > 0 && /\d/.test(listTexts(row.cells).join()));
  if (isHeaderOptional && isData) return { source, positions: [...columns.keys()] };
  if (missing.length > 0) throw makeFileError(file, row.line, `the header has no column for ${missing.join(", ")}`);
  const doubled = columns.find((_, i) => found[i]?.length !== 1);
  if (doubled) throw makeFileError(file, row.line, `the header has more than one column for ${doubled.name}`);
  return { source, header: row, positions: found.flat() };
}
