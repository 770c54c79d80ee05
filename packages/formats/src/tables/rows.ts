/** What the readers of delimited text and of workbooks both produce. */

/** The real contest has 43,457. Empty rows do not count. */
export const MAX_ROWS = 1_000_000;

/** A cell that may not hold what was typed. It is refused if it is used. */
interface DoubtfulCell {
  readonly text: string;
  /** Such as "is a date or a time". */
  readonly problem: string;
  /** Whether it is still good as a number. */
  readonly isNumber?: boolean;
}

/** Text has no spaces around it. An empty cell may be missing. */
export type Cell = string | DoubtfulCell | undefined;

/** A row that is not empty. */
export interface Row {
  readonly line: number;
  readonly cells: readonly Cell[];
}

/** A sheet of a workbook, or a text as one delimiter splits it. */
export interface RowSource {
  readonly sheet?: string;
  /** The first rows, up to `HEAD_ROWS`. The header must be among them. */
  readonly head: readonly Row[];
  readRows(onRow: (row: Row) => void): void;
}

export const HEAD_ROWS = 100;

export const getText = (cell: Cell): string => (typeof cell === "object" ? cell.text : (cell ?? ""));
