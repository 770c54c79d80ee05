/** What a run's games show, in the words and tables that the terminal and the dashboard both use. */

type Cell = string | number;

export interface Table {
  readonly title: string;
  /** Sentences that say how to read it. */
  readonly note?: string;
  /** One that starts with `>` is that of a column of numbers. */
  readonly headers: readonly string[];
  readonly rows: readonly (readonly Cell[])[];
}

export interface Findings {
  readonly headline: string;
  /** In sentences, the conclusion first. */
  readonly verdict: readonly string[];
  readonly tables: readonly Table[];
  /** The games that the terminal lists, and the one that is most worth a look. The dashboard lists them all itself. */
  readonly gameList?: Table;
  readonly namedGame?: string;
  /** The command that puts a tuning run's winner in play, and the sentence that leads to it. */
  readonly command?: string | null;
  readonly advice?: string;
  /** For `--json`. */
  readonly details: object;
}

/** The terminal leaves any further rows of a table to `--json`. */
export const MAX_LISTED = 50;

/** Each row gives its cells by their headers. A column that has no cell is left out. */
export function makeTable(title: string, rows: readonly Partial<Record<string, Cell | null>>[], note?: string): Table {
  const headers = Object.keys(rows[0] ?? {}).filter((header) => rows.some((row) => (row[header] ?? "") !== ""));
  return { title, note, headers, rows: rows.map((row) => headers.map((header) => row[header] ?? "")) };
}

/** Empty for a share that is not known. */
export const formatShare = (share: number, digits = 1): string =>
  Number.isFinite(share) ? `${(100 * share).toFixed(digits)}%` : "";
