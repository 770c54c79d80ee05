/** Reads a table from text, with whichever delimiter makes the text most like the table that is wanted. */
import { InputError } from "@slalom/sim";
import { offerChoice } from "../choices";
import { decode, describeGuess, NOT_ASCII } from "../decode";
import { makeFileError, quote, type UserFile, warnAbout } from "../user-file";
import { isMarkdownRule, makeCommentTest, makeOuterPipeRemover, readMarkdownCell } from "./markdown";
import {
  type Assumption,
  type Cell,
  HEAD_ROWS,
  MAX_ROW_CHARS,
  MAX_ROWS,
  type Row,
  type RowSource,
  type TableShape,
} from "./row";
import { type Escaping, splitText, type TextCell, type TextRow } from "./split-text";

const DELIMITERS = ["\t", ",", ";", "|"] as const;
/** A table that was copied from a chat often has such a line before and after it. */
const CODE_FENCE = /^```\w*$/;

export function openDelimited(file: UserFile, shape: TableShape): RowSource {
  const { text, guess } = decode(file);
  // Without quotes every line is a row, so a table that is too long is known before any row is read.
  if (!text.includes('"') && countFilledLines(text) > MAX_ROWS + HEAD_ROWS)
    throw makeFileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
  const readings = DELIMITERS.map((delimiter) => new DelimitedText(file, shape, text, delimiter, guess));
  const best = readings.reduce((a, b) => (shape.rateHead(b.head) > shape.rateHead(a.head) ? b : a));
  if (best.headError && shape.rateHead(best.head) < shape.numColumns) throw best.headError;
  return best;
}

function countFilledLines(text: string): number {
  const filledLine = /[^\s,;|][^\n]*/g;
  let count = 0;
  while (filledLine.test(text)) count++;
  return count;
}

class DelimitedText implements RowSource {
  readonly head: Row[] = [];
  /** What ended the head early. With the wrong delimiter, an error means nothing. */
  readonly headError: InputError | undefined;
  private readonly escaping: Escaping;
  private readonly isMarkdown: boolean;
  private readonly removeOuterPipes: ((row: TextRow) => TextRow) | undefined;
  private hasWarned = false;

  constructor(
    private readonly file: UserFile,
    private readonly shape: TableShape,
    private readonly text: string,
    readonly delimiter: string,
    private readonly guessedEncoding: string | undefined,
  ) {
    const rule = delimiter === "|" ? text.slice(0, MAX_ROW_CHARS).split("\n").find(isMarkdownRule) : undefined;
    this.isMarkdown = rule !== undefined;
    this.removeOuterPipes = rule === undefined ? undefined : makeOuterPipeRemover(rule);
    this.escaping = this.isMarkdown ? "backslash" : file.choices?.quotes === "text" ? "none" : "quotes";
    try {
      for (const row of this.split()) if (this.head.push(this.toRow(row, false)) === HEAD_ROWS) break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.headError = error;
    }
  }

  readRows(afterLine: number, _columns: readonly number[], onRow: (row: Row) => void): void {
    // Programs that write TSV either quote all text, the header too, or quote only the cells that need it.
    let doubtsQuotes = this.delimiter === "\t" && this.file.choices?.quotes === undefined;
    const isOutside = this.isMarkdown ? this.makeOutsideTest(afterLine) : undefined;
    const warnOfComment = ({ line, width }: TextRow): void => {
      if (width > 1) this.warnOnce(line, "this line was ignored, because it is inside an HTML comment");
    };
    for (const row of this.split(warnOfComment)) {
      if (row.lastLine > row.line && this.file.choices?.quotes === undefined) this.checkForStrayQuote(row);
      if (row.line === afterLine && row.cells.some(({ isQuoted }) => isQuoted)) doubtsQuotes = false;
      if (row.line <= afterLine) continue;
      const read = this.toRow(row, doubtsQuotes);
      if (!isOutside?.(read)) onRow(read);
      else if (row.width > 1 || this.shape.couldBeRow(row.source.trim().split(/[\s,;]+/)))
        this.warnOnce(row.line, "this line was ignored, because it is outside the table and does not have its columns");
    }
  }

  /** Text follows a Markdown table if it has no pipe, or if it stands apart and has another number of cells. */
  private makeOutsideTest(headerLine: number): (row: Row) => boolean {
    const numColumns = this.head.find(({ line }) => line >= headerLine)?.width;
    let tableEnd = headerLine + 1;
    return ({ line, width = 0 }) => {
      const isOutside = width <= 1 || (width !== numColumns && line > tableEnd + 1);
      if (!isOutside) tableEnd = line;
      return isOutside;
    };
  }

  private *split(onCommentedOut?: (row: TextRow) => void): Generator<TextRow> {
    const isCommentedOut = this.isMarkdown ? makeCommentTest() : undefined;
    for (const row of splitText(this.file, this.text, this.delimiter, this.escaping)) {
      if (isCommentedOut?.(row.source)) onCommentedOut?.(row);
      else if (!CODE_FENCE.test(row.source) && !(this.isMarkdown && isMarkdownRule(row.source))) yield row;
    }
  }

  /**
   * Two stray quotes, such as ditto marks, look like one cell that holds all the rows between them. If the first line is
   * a whole row by itself too, that is almost certainly what happened. Otherwise it may be a name with a line break.
   */
  private checkForStrayQuote({ source, line, lastLine }: TextRow): void {
    const splitLine = (text: string): string[] =>
      text.split(this.delimiter).map((cell) => cell.replaceAll('"', "").trim() || cell.trim());
    const [isFirstARow, ...others] = source.split("\n").map((text) => this.shape.couldBeRow(splitLine(text)));
    if (!others.includes(true)) return;
    const problem = `a quote runs on to line ${lastLine}, over what looks like a row`;
    const asText = offerChoice(this.file, "If quotes are ordinary text in this file", "quotes", "text");
    const asCell = offerChoice(this.file, "If those lines are one cell", "quotes", "csv");
    if (isFirstARow || !this.file.choices) throw makeFileError(this.file, line, problem + asText + asCell);
    this.warnOnce(line, `${problem}. Those lines were read as one cell${asText}`);
  }

  /** One example is enough, however many lines are alike. */
  private warnOnce(line: number, assumption: string): void {
    if (!this.hasWarned) warnAbout(this.file, line, assumption);
    this.hasWarned = true;
  }

  private toRow(row: TextRow, doubtsQuotes: boolean): Row {
    const { line, cells, width } = this.removeOuterPipes?.(row) ?? row;
    const read = new Map<number, Cell>();
    for (const cell of cells) read.set(cell.column, this.toCell(cell, doubtsQuotes));
    return { line, width, cells: read };
  }

  private toCell({ text, isQuoted }: TextCell, doubtsQuotes: boolean): Cell {
    const { file, guessedEncoding } = this;
    let cell: Cell = this.isMarkdown ? readMarkdownCell(file, text) : { text };
    if (guessedEncoding && NOT_ASCII.test(text))
      cell = addAssumption(cell, { topic: "encoding", message: describeGuess(file, guessedEncoding, text) });
    if (doubtsQuotes && isQuoted && file.choices && !/[",;\t\n]/.test(text)) {
      const offer = offerChoice(file, "If they are part of the name", "quotes", "text");
      cell = addAssumption(cell, { topic: "quotes", message: `the quotes around ${quote(text)} were removed${offer}` });
    }
    return cell;
  }
}

function addAssumption(cell: Cell, assumption: Assumption): Cell {
  return { ...cell, assumptions: [...(cell.assumptions ?? []), assumption] };
}
