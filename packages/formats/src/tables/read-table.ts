/** Finds a table's header in delimited text or in a workbook, and reads the rows below it one at a time. */
import { makeFileError, quote, type UserFile, warnAbout } from "../user-file";
import { openDelimited } from "./delimited";
import { type Cell, getText, MAX_ROWS, type Row, type RowSource } from "./rows";

export interface Column {
  readonly name: string;
  /** A regular expression for its headers, in lower case and with only letters and digits. */
  readonly headers: string;
  /** Other columns hold text, which must arrive as it was typed. */
  readonly isNumber?: boolean;
}

interface WantedTable {
  readonly columns: readonly Column[];
  /** A table without a header must have exactly the wanted columns, in their order. */
  readonly isHeaderOptional?: boolean;
  /** Whether a line with these values is a remark or a total, and no broken row. */
  readonly isRemark?: (values: readonly string[]) => boolean;
}

export const looksLikeNumber = (text: string): boolean => /^['+-]?[\d０-９][\d０-９\s.,'’]*$/.test(text);

export function isHeaderOf({ headers }: Column, text: string): boolean {
  const simple = text.normalize("NFKC").replace(/[^\p{L}\p{N}]/gu, "");
  return new RegExp(`^(${headers})$`, "i").test(simple);
}

export function isWorkbook(file: UserFile): boolean {
  return Buffer.from(file.bytes.subarray(0, 4)).toString("hex") === "504b0304";
}

/** `onRow` gets a row's values in the order of the columns. A title, further columns and a repeated header are ignored. */
export async function readTable(
  file: UserFile,
  { columns, isHeaderOptional, isRemark }: WantedTable,
  onRow: (values: string[], line: number) => void,
): Promise<{ hasHeader: boolean; sheet: string | undefined }> {
  const couldBeRow = (cells: readonly Cell[]): boolean => {
    const texts = Object.values(cells).map(getText).filter(Boolean);
    return (
      texts.length >= columns.length &&
      texts.filter(looksLikeNumber).length >= columns.filter((each) => each.isNumber).length
    );
  };
  const sources = isWorkbook(file)
    ? await (await import("./read-workbook")).readWorkbook(file)
    : openDelimited(file, couldBeRow);
  const { source, row: best, found } = findHeader(file, sources, columns);
  if (file.sheet !== undefined && source.sheet === undefined)
    throw makeFileError(file, undefined, "a sheet was named, but the file is not a workbook");
  const missing = columns.filter((_, i) => found[i]?.length === 0).map(({ name }) => name);
  const header = missing.length === 0 ? best : undefined;
  // Half a header is no row of data. But a user may well be called "team", and a real token has a digit.
  const isData = missing.length === columns.length || best.cells.some((cell) => /\d/.test(getText(cell)));
  if (!header && !(isHeaderOptional && isData))
    throw makeFileError(file, best.line, `the header has no column for ${missing.join(", ")}`);
  const doubled = header && columns.find((_, i) => found[i]?.length !== 1);
  if (doubled) throw makeFileError(file, best.line, `the header has more than one column for ${doubled.name}`);
  const other = sources.find((each) => each.sheet !== source.sheet && each.head.some(({ cells }) => couldBeRow(cells)));
  if (other) {
    const both = `${quote(source.sheet ?? "")} and ${quote(other.sheet ?? "")}`;
    const advice = isHeaderOptional ? "keep only one" : "join them, or choose one with --sheet";
    throw makeFileError(file, undefined, `the sheets ${both} may both hold rows: ${advice}`);
  }

  const positions = header ? found.flat() : [...columns.keys()];
  const headings = positions.map((at) => header && getText(header.cells[at]));
  // In text, a cell beyond the header means that the row's cells have slipped. Beside a table in a sheet, it means nothing.
  const width = header ? (source.sheet === undefined ? header.cells.length : Infinity) : columns.length;
  const leftOut: Row[] = [];
  let numRows = 0;
  source.readRows(({ line, cells }) => {
    const values = positions.map((at) => getText(cells[at]));
    if (header && line < header.line && couldBeRow(values))
      throw makeFileError(file, line, `this line looks like a row, but stands above the header on line ${header.line}`);
    if (line <= (header?.line ?? 0) || values.every((value, i) => value === headings[i])) return;
    if (++numRows > MAX_ROWS) throw makeFileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
    if (!values.some(Boolean) && !couldBeRow(cells)) return;
    // A row that was typed with another delimiter is a broken row, though it fills only one cell.
    if (isRemark?.(values) && !couldBeRow(Object.values(cells).flatMap((cell) => getText(cell).split(/[\s,;|]+/))))
      return void leftOut.push({ line, cells });
    if (cells.length > width && cells.slice(width).some(Boolean))
      throw makeFileError(
        file,
        line,
        `it has ${cells.findLastIndex(Boolean) + 1} cells, and the table has ${width} columns`,
      );
    positions.forEach((at, i) => {
      const cell = cells[at];
      if (typeof cell === "object" && !(cell.isNumber && columns[i]?.isNumber))
        throw makeFileError(file, line, `${columns[i]?.name} ${cell.problem}`);
    });
    onRow(values, line);
  });
  if (leftOut[0]) {
    const words = quote(Object.values(leftOut[0].cells).map(getText).filter(Boolean).join(" "));
    const extent = leftOut.length > 1 ? `. ${leftOut.length} such lines were left out in all` : "";
    warnAbout(file, leftOut[0].line, `${words} was left out, because it is no row of the table${extent}`);
  }
  return { hasHeader: header !== undefined, sheet: source.sheet };
}

/** The first row that has the most headers, or else a row of the right width. `found` has each column's positions in it. */
function findHeader(
  file: UserFile,
  sources: readonly RowSource[],
  columns: readonly Column[],
): { source: RowSource; row: Row; found: number[][] } {
  const candidates = sources.flatMap((source) =>
    source.head.map((row) => {
      const cells = Object.entries(row.cells);
      const found = columns.map((column) =>
        cells.filter(([, cell]) => isHeaderOf(column, getText(cell))).map(([at]) => +at),
      );
      const hasWidth = row.cells.filter(Boolean).length === columns.length;
      return { source, row, found, rating: found.filter(({ length }) => length > 0).length + (hasWidth ? 0.5 : 0) };
    }),
  );
  const [best] = candidates.sort((a, b) => Math.min(b.rating, columns.length) - Math.min(a.rating, columns.length));
  if (!best) throw makeFileError(file, undefined, "it is empty");
  return best;
}
