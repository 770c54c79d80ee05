/** Splits text into rows, as CSV with one of four delimiters or as a Markdown table. */
import Papa from "papaparse";
import { countChar, decodeText } from "../decode";
import { makeFileError, type UserFile } from "../user-file";
import { type Cell, HEAD_ROWS, type Row, type RowSource } from "./rows";

const MAX_LINE_CHARS = 65_536;
const UNCLOSED_QUOTE = 'a quote is not closed at the end of its cell: write a " in a name as "" inside quotes';
/** A table that was copied from a chat often has such a line before and after it. */
const CODE_FENCE = /^```\w*$/gm;
/** The line under a Markdown table's header, such as `|:--|--:|`. */
const MARKDOWN_RULE = /^(?=.*-)(?=.*\|)[ \t|:-]+$/m;
/** Emphasis, code, a link, a tag or an entity. Underscores are left alone, because many user ids have them. */
const MARKUP = /`.+`|(\*|~~)\S.*\1|\[.+\]\(.*\)|<\/?[a-z]+( [^<>]*|\/)?>|&#?\w+;/;
const ESCAPE = /\\([!-/:-@[-`{-~])/g;

/** Every way to split the text. The caller takes the one under which its header appears. */
export function openDelimited(file: UserFile, couldBeRow: (cells: readonly Cell[]) => boolean): RowSource[] {
  const whole = decodeText(file).trimEnd();
  const text = whole.includes("```") ? whole.replace(CODE_FENCE, "") : whole;
  const refuseAt = (at: number, cause: string): Error => makeFileError(file, 1 + countChar(text, "\n", at), cause);
  for (let start = 0, next = 0; start + MAX_LINE_CHARS < text.length; start = next) {
    next = text.lastIndexOf("\n", start + MAX_LINE_CHARS) + 1;
    if (next <= start) throw refuseAt(start, `a line is over ${MAX_LINE_CHARS} characters`);
  }

  return ["\t", ",", ";", "|"].map((delimiter) => {
    const isMarkdown = delimiter === "|" && MARKDOWN_RULE.test(text.slice(0, MAX_LINE_CHARS));
    // The library takes a quote after a space for text. Each quoted cell is matched whole, so its content stays as it is.
    const spacedQuote = new RegExp(`(?<=^|[${delimiter}])[ \u00A0\u3000]*("[^"]*(?:""[^"]*)*")`, "gm");

    /** Only the head is split without `isStrict`, because an error means nothing under a wrong delimiter. `onRow` returns false to stop. */
    function split(part: string, isStrict: boolean, onRow: (row: Row) => unknown): void {
      const hasQuotes = !isMarkdown && part.includes('"');
      const comment = isMarkdown && isStrict ? part.indexOf("<!--") : -1;
      if (comment >= 0) throw refuseAt(comment, "it has an HTML comment, which may hide rows: remove it");
      let nextLine = 1;
      const step = ({ data, errors }: Papa.ParseStepResult<string[]>, parser: Papa.Parser): void => {
        const line = nextLine++;
        if (isStrict && errors.length > 0) throw makeFileError(file, line, UNCLOSED_QUOTE);
        // Two stray quotes, such as ditto marks, look like one cell that holds all the rows between them.
        for (const further of hasQuotes ? data.join(delimiter).split("\n").slice(1) : []) {
          if (isStrict && couldBeRow(further.split(delimiter).map((cell) => cell.trim() || '"')))
            throw makeFileError(file, line, `a quote runs on to line ${nextLine}, over what looks like a row`);
          nextLine++;
        }
        const cells = isMarkdown ? readMarkdownRow(data.join("|")) : data.map((cell) => cell.trim());
        if (cells.some(Boolean) && onRow({ line, cells }) === false) parser.abort();
      };
      const tidy = hasQuotes ? part.replace(spacedQuote, "$1") : part;
      Papa.parse(tidy, { delimiter, newline: "\n", fastMode: isMarkdown, step });
    }

    const head: Row[] = [];
    split(text.slice(0, 2 * MAX_LINE_CHARS), false, (row) => head.push(row) < HEAD_ROWS);
    return { head, readRows: (onRow) => split(text, true, onRow) };
  });
}

/** The pipes at the start and at the end of a row are optional. */
function readMarkdownRow(line: string): Cell[] {
  const cells = MARKDOWN_RULE.test(line) ? [] : line.replace(/^\s*\|/, "").split(/(?<!\\)\|/);
  return cells.map((cell) => {
    const text = cell.trim().replace(ESCAPE, "$1");
    const problem = "has Markdown formatting: remove it, or put a backslash before each mark that belongs to the name";
    return MARKUP.test(cell.replace(ESCAPE, "x")) ? { text, problem } : text;
  });
}
