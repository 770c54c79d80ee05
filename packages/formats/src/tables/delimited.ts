/** Splits text into rows, by whichever delimiter makes it most like the table that is wanted. */
import { CsvError, parse } from "csv-parse/sync";
import { decodeText } from "../decode";
import { fileError, type UserFile } from "../user-file";
import { HEADER_ROWS, MAX_ROWS, type Row } from "./row";

const MAX_ROW_CHARS = 64 * 1024;
const DELIMITERS = ["\t", ",", ";", "|"];
/** The line under a Markdown table's header. */
const MARKDOWN_RULE = /^(:?-+:?)?$/;

export interface SplitOptions {
  readonly likeness: (rows: readonly Row[]) => number;
  /** A line inside quotes that has this many cells may be a row that a stray quote has swallowed. */
  readonly rowWidth: number;
}

export function readDelimited(
  file: UserFile,
  { likeness, rowWidth }: SplitOptions,
): { rows: Row[]; delimiter: string } {
  const text = decodeText(file);
  let head = "";
  for (let at = 0, lines = 0; at >= 0; at = text.indexOf("\n", at + 1), lines++) {
    if (lines === HEADER_ROWS) head = text.slice(0, at);
    if (lines > MAX_ROWS + HEADER_ROWS) throw fileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
  }

  const sample = (head || text).slice(0, 4 * MAX_ROW_CHARS);
  const scores = DELIMITERS.map((delimiter) => likeness(split(sample, delimiter, Infinity).rows));
  const delimiter = DELIMITERS[scores.indexOf(Math.max(...scores))] ?? "\t";
  const { rows, problem } = split(text, delimiter, rowWidth);
  if (problem) throw fileError(file, problem.line, problem.cause);
  return { rows, delimiter };
}

class RowProblem extends Error {}

/** The rows up to the first problem. */
function split(
  text: string,
  delimiter: string,
  rowWidth: number,
): { rows: Row[]; problem?: { line: number; cause: string } } {
  const rows: Row[] = [];
  const isMarkdown = delimiter === "|" && /^[ |:]*-[ |:-]*\|[ |:-]*$/m.test(text.slice(0, MAX_ROW_CHARS));
  let line = 1;
  const addRow = (record: string[], { lines }: { lines: number }): null => {
    if (record.reduce((sum, cell) => sum + cell.length, 0) > MAX_ROW_CHARS)
      throw new RowProblem(`a row is over ${MAX_ROW_CHARS} characters`);
    if (lines > line && hasSwallowedRows(record, delimiter, rowWidth))
      throw new RowProblem(
        `a quote runs on to line ${lines}, over what looks like a row: remove it, or write the cell as """"`,
      );
    const cells = record.map((cell) => cell.trim());
    if (cells.some(Boolean) && !(isMarkdown && cells.every((cell) => MARKDOWN_RULE.test(cell))))
      rows.push({ line, cells });
    line = lines + 1;
    return null;
  };
  try {
    parse(isMarkdown ? quoteMarkdownCells(text) : unpadQuotes(text, delimiter), {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      // In bytes, of which a character takes up to three.
      max_record_size: 3 * MAX_ROW_CHARS,
      on_record: addRow,
    });
    return { rows };
  } catch (error) {
    if (error instanceof RowProblem) return { rows, problem: { line, cause: error.message } };
    if (!(error instanceof CsvError)) throw error;
    const causes: Partial<Record<CsvError["code"], string>> = {
      CSV_MAX_RECORD_SIZE: `a row is over ${MAX_ROW_CHARS} characters, or a quote is never closed`,
      CSV_QUOTE_NOT_CLOSED: "a quote is never closed",
    };
    return { rows, problem: { line, cause: causes[error.code] ?? `it cannot be split into cells (${error.code})` } };
  }
}

/** Takes away the spaces around quoted cells. The parser's own trimming would take tabs for padding. */
function unpadQuotes(text: string, delimiter: string): string {
  const space = "[ \\u00A0\\u3000]{0,100}";
  const cell = new RegExp(`(?<=^|[${delimiter}])${space}("[^"]*(?:""[^"]*)*")${space}(?=[${delimiter}]|$)`, "gm");
  return text.includes('"') ? text.replace(cell, "$1") : text;
}

/** In Markdown a quote is plain text, and a backslash escapes punctuation. */
function quoteMarkdownCells(text: string): string {
  return text.replace(
    /(?:\\.|[^|\n])+/g,
    (cell) => `"${cell.replace(/\\([!-/:-@[-`{-~])/g, "$1").replaceAll('"', '""')}"`,
  );
}

/** Whether a further line of the record is as wide as a row, and starts as the record does: with a number, or without. */
function hasSwallowedRows(record: readonly string[], delimiter: string, rowWidth: number): boolean {
  const startsWithNumber = (text: string): boolean => /^[\s"]*\d/.test(text);
  const [first = "", ...others] = record.join(delimiter).split("\n");
  return others.some(
    (line) => line.split(delimiter).length >= rowWidth && startsWithNumber(line) === startsWithNumber(first),
  );
}
