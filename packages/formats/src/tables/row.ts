/** What the readers of delimited text and of workbooks both produce. */

/** The real contest has 43,457. Empty rows do not count. */
export const MAX_ROWS = 1_000_000;
export const MAX_ROW_CHARS = 64 * 1024;
/** The header must be among this many first rows. */
export const HEAD_ROWS = 100;

/** Something that was assumed in order to read a cell. The user is told once for each topic, if the cell is used. */
export interface Assumption {
  readonly topic: "encoding" | "quotes" | "markup" | "formula";
  readonly message: string;
}

export interface Cell {
  /** Without the spaces around it. For a number, the digits that the file holds. */
  readonly text: string;
  /** For a workbook's cell that is neither text nor a whole number shown as its digits. */
  readonly type?: "date" | "error" | "boolean" | "uncalculated" | "number";
  /** How a `number` is shown, if its format only pads it with zeros. */
  readonly shown?: string;
  readonly assumptions?: readonly Assumption[];
}

/** A row that is not empty. */
export interface Row {
  readonly line: number;
  /** By column, from 0. Empty cells are left out, so that they cost nothing. */
  readonly cells: ReadonlyMap<number, Cell>;
  /** The number of cells in a row of text, empty ones included. A sheet's rows have no width. */
  readonly width?: number;
}

/** How a reader recognises the table that is wanted. */
export interface TableShape {
  readonly numColumns: number;
  /** How many of the columns the best header among these rows has. Half a point means a row of the right width. */
  rateHead(head: readonly Row[]): number;
  /** Whether these cells have enough text and enough numbers to be a row of the table. */
  couldBeRow(cells: readonly string[]): boolean;
}

export interface RowSource {
  /** One of these two is set. */
  readonly delimiter?: string;
  readonly sheet?: string;
  /** The first rows, up to `HEAD_ROWS`. */
  readonly head: readonly Row[];
  /** Reads every row after a line. `columns` are those that the caller will look at. */
  readRows(afterLine: number, columns: readonly number[], onRow: (row: Row) => void): void | Promise<void>;
}

export const listTexts = (row: Row): string[] => [...row.cells.values()].map(({ text }) => text);
