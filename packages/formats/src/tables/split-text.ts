/**
 * Splits delimited text into rows, as RFC 4180 says, and also allows spaces around a quoted cell. CSV libraries do not
 * serve here: the caller must know which cells were quoted, and a million empty rows must cost nothing.
 */
import { offerChoice } from "../choices";
import { makeFileError, type UserFile } from "../user-file";
import { MAX_ROW_CHARS } from "./row";

export interface TextCell {
  readonly column: number;
  readonly text: string;
  readonly isQuoted: boolean;
}

export interface TextRow {
  readonly line: number;
  /** A quoted cell may have line breaks in it. */
  readonly lastLine: number;
  /** The row as it stands in the file. */
  readonly source: string;
  readonly cells: readonly TextCell[];
  readonly width: number;
}

/** How a cell can contain the delimiter: inside double quotes, after a backslash, or not at all. */
export type Escaping = "quotes" | "backslash" | "none";

const PADDING = " \u00A0\u3000";

/** Empty rows and empty cells are left out. */
export function* splitText(file: UserFile, text: string, delimiter: string, escaping: Escaping): Generator<TextRow> {
  const content = new RegExp(`[^\\s${delimiter}]`, "g");
  let at = 0;
  let line = 1;

  const moveTo = (offset: number): void => {
    for (; at < offset; at++) if (text[at] === "\n") line++;
  };
  const isCellEnd = (offset: number): boolean =>
    offset >= text.length || text[offset] === delimiter || text[offset] === "\n";
  const skipPadding = (from: number): number => {
    let offset = from;
    while (offset < text.length && PADDING.includes(text.charAt(offset))) offset++;
    return offset;
  };
  const readBareCell = (column: number, searchFrom: number): TextCell => {
    const start = at;
    for (at = searchFrom; !isCellEnd(at); at++) {
      if (escaping === "backslash" && text[at] === "\\" && text[at + 1] !== "\n") at++;
    }
    return { column, text: text.slice(start, at).trim(), isQuoted: false };
  };
  const readCell = (column: number): TextCell => {
    const opening = skipPadding(at);
    if (escaping !== "quotes" || text[opening] !== '"') return readBareCell(column, at);
    let closing = text.indexOf('"', opening + 1);
    while (closing >= 0 && text[closing + 1] === '"') closing = text.indexOf('"', closing + 2);
    const inside = text.slice(opening + 1, closing);
    const end = skipPadding(closing + 1);
    if (closing < 0 || (!isCellEnd(end) && inside.includes("\n"))) {
      const offer = offerChoice(file, "If quotes are ordinary text in this file", "quotes", "text");
      throw makeFileError(file, line, `a quote is never closed${offer}`);
    }
    // In a name such as `"Big" Bob`, the quotes are text.
    if (!isCellEnd(end)) return readBareCell(column, closing);
    moveTo(end);
    return { column, text: inside.replaceAll('""', '"').trim(), isQuoted: true };
  };

  for (;;) {
    content.lastIndex = at;
    if (!content.test(text)) return;
    moveTo(text.lastIndexOf("\n", content.lastIndex - 1) + 1);
    const start = at;
    const firstLine = line;
    const cells: TextCell[] = [];
    let width = 0;
    do {
      const cell = isCellEnd(at) ? undefined : readCell(width);
      width++;
      if (!cell?.text) continue;
      if (at - start > MAX_ROW_CHARS) throw makeFileError(file, firstLine, `a row is over ${MAX_ROW_CHARS} characters`);
      cells.push(cell);
    } while (text[at++] === delimiter);
    if (cells.length > 0) yield { line: firstLine, lastLine: line, source: text.slice(start, at - 1), cells, width };
    line++;
  }
}
