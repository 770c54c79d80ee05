/** Finds a table's header in delimited text or in a workbook, and reads the rows below it one at a time. */
import { makeFileError, type UserFile, warnAbout } from "../user-file";
import { openDelimited } from "./delimited";
import { type Cell, listTexts, MAX_ROWS, type Row, type RowSource, type TableShape } from "./row";

interface Column {
  /** The headers that the column may have, in the form that `simplifyHeader` gives. */
  readonly headers: readonly string[];
  /** Text must arrive as it was typed, so a cell that a spreadsheet has converted is refused. Other columns hold numbers. */
  readonly isText?: boolean;
}

interface WantedTable<Name extends string> {
  readonly columns: Readonly<Record<Name, Column>>;
  /** A table without a header must have exactly the wanted columns, in their order. */
  readonly isHeaderOptional?: boolean;
}

export type TableRow<Name extends string> = Readonly<Record<Name, string>> & { readonly line: number };

export interface TableOrigin extends Pick<RowSource, "delimiter" | "sheet"> {
  readonly header: readonly string[] | undefined;
}

/** Where the wanted columns are. */
interface Layout {
  readonly header: Row | undefined;
  readonly positions: readonly number[];
  /** A cell from this column on means that a row's cells have slipped. Beside a table in a sheet, it means nothing. */
  readonly width: number;
}

const NUMBER = /^['+]?[\d０-９]+([.,]0*)?$/;

export function isWorkbook(file: UserFile): boolean {
  const start = Buffer.from(file.bytes.subarray(0, 4)).toString("hex");
  if (start === "d0cf11e0")
    throw makeFileError(file, undefined, "it is an old .xls or a protected workbook: save it as .xlsx or CSV");
  return start === "504b0304";
}

export function simplifyHeader(header: string): string {
  return header
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** A title above the header, further columns and repetitions of the header are ignored. */
export async function readTable<Name extends string>(
  file: UserFile,
  { columns, isHeaderOptional = false }: WantedTable<Name>,
  onRow: (row: TableRow<Name>) => void,
): Promise<TableOrigin> {
  const shape = new ColumnMatcher(columns);
  const source = isWorkbook(file)
    ? await (await import("./choose-sheet")).openBestSheet(file, shape)
    : openDelimited(file, shape);
  if (file.choices?.sheet !== undefined && source.sheet === undefined)
    throw makeFileError(file, undefined, "a sheet was named, but the file is not a workbook");
  const { header, positions, width } = findLayout(file, source.head, shape, isHeaderOptional);
  const names = Object.keys(columns) as Name[];
  const toldTopics = new Set<string>();
  let numRows = 0;

  const readCell = (name: Name, cell: Cell | undefined, line: number): string => {
    if (!cell) return "";
    const { isText = false } = columns[name];
    const problem = findCellProblem(cell, isText);
    if (problem) throw makeFileError(file, line, `${name} ${problem}`);
    for (const { topic, message } of cell.assumptions ?? []) {
      if (toldTopics.has(topic) || !(isText || topic === "formula")) continue;
      toldTopics.add(topic);
      warnAbout(file, line, message);
    }
    return (isText && cell.shown) || cell.text;
  };
  await source.readRows(header?.line ?? 0, positions, (row) => {
    const { line, cells } = row;
    if (++numRows > MAX_ROWS) throw makeFileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
    const numCells = (row.width ?? Infinity) > width ? 1 + Math.max(...cells.keys()) : 0;
    if (numCells > width)
      throw makeFileError(file, line, `it has ${numCells} cells, and the table has ${width} columns`);
    const isRepeatedHeader = positions.every((at) => cells.get(at)?.text === header?.cells.get(at)?.text);
    const isOnlyANote = !positions.some((at) => cells.has(at)) && !shape.couldBeRow(listTexts(row));
    if ((header && isRepeatedHeader) || isOnlyANote) return;
    const named: Record<string, string | number> = { line };
    for (const [i, name] of names.entries()) named[name] = readCell(name, cells.get(positions[i] ?? i), line);
    onRow(named as TableRow<Name>);
  });
  return { header: header && listTexts(header), delimiter: source.delimiter, sheet: source.sheet };
}

class ColumnMatcher implements TableShape {
  readonly names: readonly string[];
  readonly numColumns: number;
  readonly numNumeric: number;
  private readonly columns: readonly Column[];

  constructor(columns: Readonly<Record<string, Column>>) {
    this.names = Object.keys(columns);
    this.columns = Object.values(columns);
    this.numColumns = this.columns.length;
    this.numNumeric = this.columns.filter(({ isText }) => !isText).length;
  }

  /** For each wanted column, the positions at which the row has a header of that column. */
  findPositions(row: Row): number[][] {
    const cells = [...row.cells].map(([position, { text }]) => ({ position, header: simplifyHeader(text) }));
    return this.columns.map(({ headers }) =>
      cells.filter(({ header }) => headers.includes(header)).map(({ position }) => position),
    );
  }

  countHeaders(row: Row): number {
    return this.findPositions(row).filter((positions) => positions.length > 0).length;
  }

  rateHead(head: readonly Row[]): number {
    return Math.max(0, ...head.map((row) => this.countHeaders(row) || (row.cells.size === this.numColumns ? 0.5 : 0)));
  }

  couldBeRow(cells: readonly string[]): boolean {
    return (
      cells.filter(Boolean).length >= this.numColumns &&
      cells.filter((cell) => NUMBER.test(cell)).length >= this.numNumeric
    );
  }
}

function findLayout(file: UserFile, head: readonly Row[], shape: ColumnMatcher, isHeaderOptional: boolean): Layout {
  const [first] = head;
  if (!first) throw makeFileError(file, undefined, "it is empty");
  const header = head.find((row) => shape.countHeaders(row) === shape.numColumns);
  if (!header) {
    // Half a header is not a row of data. But a user may well be called "team", and a real token has a digit.
    const isHalfHeader = shape.countHeaders(first) > 0 && !listTexts(first).some((text) => /\d/.test(text));
    if (isHeaderOptional && !isHalfHeader)
      return { header, positions: [...shape.names.keys()], width: shape.numColumns };
    const closest = head.reduce((a, b) => (shape.countHeaders(b) > shape.countHeaders(a) ? b : a));
    const missing = shape.names.filter((_, i) => shape.findPositions(closest)[i]?.length === 0);
    const advice = missing.length === shape.numColumns ? ". If the table has no header row, add one" : "";
    throw makeFileError(file, closest.line, `the header has no column for ${missing.join(", ")}${advice}`);
  }

  const found = shape.findPositions(header);
  const doubled = shape.names.find((_, i) => found[i]?.length !== 1);
  if (doubled) throw makeFileError(file, header.line, `the header has more than one column for ${doubled}`);
  const positions = found.flat();

  // Sorting a sheet together with its header moves rows above the header.
  const above = head.find(
    ({ line, cells }) => line < header.line && shape.couldBeRow(positions.map((at) => cells.get(at)?.text ?? "")),
  );
  const problem = `this line looks like a row, but stands above the header on line ${header.line}`;
  // A title of two words looks like a row of a table that has no numbers.
  if (above && shape.numNumeric === 0) warnAbout(file, above.line, `${problem}, so it was ignored`);
  else if (above) throw makeFileError(file, above.line, `${problem}: move the header to the top`);
  return { header, positions, width: header.width ?? Infinity };
}

function findCellProblem({ type, text, shown }: Cell, isText: boolean): string | undefined {
  const advice = isText ? ": format the column as text, and type it again" : "";
  switch (type) {
    case "error":
      return `has the error ${text}`;
    case "uncalculated":
      return "is a formula with no stored result: open the workbook in a spreadsheet, recalculate it, and save it";
    case "date":
      return `is a date or a time${advice}`;
    case "boolean":
      return `is a truth value${advice}`;
    case "number":
      return isText && shown === undefined ? `is a number that may not be what was typed${advice}` : undefined;
    default:
      return undefined;
  }
}
