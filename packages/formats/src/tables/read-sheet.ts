/** Reads one sheet of a workbook, and marks each cell that may not hold what was typed. */
import { isDateFormat } from "numfmt";
import { makeFileError, type UserFile } from "../user-file";
import { type Cell, HEAD_ROWS, MAX_ROWS, type Row } from "./rows";
import type { ReadPart } from "./zip-xml";

/** A number format's code, or the id of a built-in format. */
export type NumberFormat = string | number;

interface Workbook {
  readonly file: UserFile;
  readonly read: ReadPart;
  readonly strings: readonly string[];
  /** By the index of a cell's style. */
  readonly formats: readonly NumberFormat[];
  /** Whether the workbook says that the stored results of its formulas may be out of date. */
  readonly isStale: boolean;
}

/** `value` is undefined if the cell stores none, not even an empty one. */
type StoredCell = { value: string | undefined; type: string; style: string; hasFormula: boolean };

/** General, 0 and text show a whole number as its digits. */
const PLAIN_FORMATS: readonly NumberFormat[] = [0, 1, 49, "General", "0", "@"];
/** The ids of the built-in formats of dates and times, those of East Asian locales included. */
const BUILT_IN_DATE = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;
const RETYPE = "format the column as text, and type it again";
const UNCALCULATED = "is a formula with no stored result, or a stale one: recalculate it, and paste it as a value";

export async function readSheet(workbook: Workbook, path: string): Promise<Row[]> {
  const rows = new Map<number, Cell[]>();
  const collector = new TextCollector();
  let cells: Cell[] = [];
  let line = 0;
  let column = -1;
  let hasFormula = false;
  await workbook.read(path, (tag, { r: address, t: type = "n", s: style = "0", ref = "" }, text) => {
    if (tag === "c") {
      // A cell or a row with no address follows the one before it, even an empty one.
      column = address ? parseColumn(address) : column + 1;
      const cell = interpretCell(workbook, { value: collector.take(), type, style, hasFormula });
      if (cell && cells[column]) throw new Error(`a row after row ${line} has the same cell twice`);
      if (cell) cells[column] = cell;
      hasFormula = false;
    } else if (tag === "row") {
      line = Number(address ?? line + 1);
      if (cells.length > 0 && rows.has(line)) throw new Error(`it has row ${line} twice`);
      if (cells.length > 0 && rows.set(line, cells).size > MAX_ROWS + HEAD_ROWS)
        throw makeFileError(workbook.file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
      cells = [];
      column = -1;
    } else if (tag === "mergeCell") fillMergedRange(rows, ref);
    else if (tag === "f") hasFormula = true;
    else collector.add(tag, text);
  });
  return Array.from(rows, ([line, cells]) => ({ line, cells })).sort((a, b) => a.line - b.line);
}

/** Only the top left cell of a range stores the value, which holds for the cells below it. A title merged across stays one cell. */
function fillMergedRange(rows: ReadonlyMap<number, Cell[]>, range: string): void {
  const [top = 0, bottom = 0] = (range.match(/\d+/g) ?? []).map(Number);
  const column = parseColumn(range);
  for (let line = top + 1; line <= Math.min(bottom, top + MAX_ROWS); line++) {
    const cells = rows.get(line);
    if (cells) cells[column] = rows.get(top)?.[column];
  }
}

function interpretCell({ strings, formats, isStale }: Workbook, { value, type, style, hasFormula }: StoredCell): Cell {
  const format = formats[Number(style)] ?? 0;
  const text = type === "s" && value ? strings[Number(value)] : (value ?? "");
  if (text === undefined) throw new Error("a cell refers to a text that is missing");
  // Libraries that write formulas cannot calculate them, and store nothing or 0. Only a text result can really be empty.
  if (hasFormula && (isStale || (type === "str" ? value === undefined : !value)))
    return { text: text || "=", problem: UNCALCULATED };
  if (text === "") return undefined;
  if (type === "e") return { text, problem: `has the error ${text}` };
  if (type === "b") return { text, problem: `is a truth value: ${RETYPE}` };
  if (type !== "n" && type !== "d") return text;
  // Past 15 digits, a spreadsheet has rounded what was typed.
  if (PLAIN_FORMATS.includes(format) && type === "n" && /^-?\d{1,15}$/.test(text)) return text;
  if (/^00+$/.test(`${format}`) && /^\d{1,15}$/.test(text)) return text.padStart(`${format}`.length, "0");
  if (type === "d" || (typeof format === "number" ? BUILT_IN_DATE.test(`${format}`) : isDateFormat(format)))
    return { text, problem: `is a date or a time: ${RETYPE}` };
  return { text, isNumber: true, problem: `is a number that may not be what was typed: ${RETYPE}` };
}

/** 0 for `A7`, and 26 for `AA7`. */
function parseColumn(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = 26 * column + address.charCodeAt(i) - 64;
  return column - 1;
}

/** Collects the runs of a string, without the phonetic guides that Japanese Excel adds. */
export class TextCollector {
  private readonly runs: string[] = [];
  private value: string | undefined;
  /** Equal texts share one string, because each string keeps the piece of XML that it came from in memory. */
  private readonly known = new Map<string, string>();

  add(tag: string, text: string): void {
    if (tag === "v") this.value = text;
    else if (tag === "t") this.runs.push(text);
    else if (tag === "rPh") this.runs.pop();
  }

  /** Some writers store a string twice, as runs and as a value. */
  take(): string | undefined {
    const text = this.runs.length > 0 ? this.runs.splice(0).join("") : this.value;
    this.value = undefined;
    if (text === undefined) return undefined;
    const toChar = (_: string, code: string): string => String.fromCharCode(Number.parseInt(code, 16));
    if (!this.known.has(text)) this.known.set(text, text.replace(/_x([\da-f]{4})_/gi, toChar).trim());
    return this.known.get(text);
  }
}
