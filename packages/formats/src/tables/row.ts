/** The real contest has 43,457. */
export const MAX_ROWS = 1_000_000;
/** The header must be among this many first rows. */
export const HEADER_ROWS = 100;

/** A workbook's cell that is not plain text, and so needs care. */
export type TypedCell =
  | { readonly kind: "date" | "error" | "boolean" | "formula" }
  | { readonly kind: "number"; readonly shown: string | undefined };

/** A row of a sheet, or of delimited text. */
export interface Row {
  readonly line: number;
  /** Trimmed. A number is the digits that the file holds. */
  readonly cells: readonly string[];
  /** By column. Whole numbers that show as their digits are left out. */
  readonly types?: ReadonlyMap<number, TypedCell>;
}
