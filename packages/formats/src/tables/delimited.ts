/** Splits text into rows, as CSV with one of four delimiters or as a Markdown table. */
import Papa from "papaparse";
import { countChar, decodeText } from "../decode";
import { makeFileError, type UserFile } from "../user-file";
import { type Cell, HEAD_ROWS, type Row, type RowSource } from "./rows";

const MAX_LINE_CHARS = 65_536;
/** The line under a Markdown table's header, such as `|:--|--:|`. */
const MARKDOWN_RULE = /^(?=.*-)(?=.*\|)[ \t|:-]+$/m;
/** Emphasis, code, a link, a tag or an entity. Underscores are left alone, because many user ids have them. */
const MARKUP = /`.+`|(\*|~~)\S.*\1|\[.+\]\(.*\)|<\/?[a-z]+( [^<>]*|\/)?>|&#?\w+;/;
const ESCAPE = /\\([!-/:-@[-`{-~])/g;

/** Every way to split the text. The caller takes the one under which its header appears. */
export function openDelimited(file: UserFile, couldBeRow: (cells: readonly Cell[]) => boolean): RowSource[] {
  const text = decodeText(file).trimEnd();
  const refuseAt = (offset: number, cause: string): void => {
    if (offset >= 0) throw makeFileError(file, 1 + countChar(text, "\n", offset), cause);
  };
  refuseAt(text.search(new RegExp(`^.{${MAX_LINE_CHARS + 1}}`, "m")), `a line is over ${MAX_LINE_CHARS} characters`);

  /** Only the head is split without `isStrict`, because an error means nothing under a wrong delimiter. */
  function split(delimiter: string, isStrict: boolean, onRow: (row: Row) => unknown): void {
    const start = isStrict ? text : text.slice(0, HEAD_ROWS * 1000);
    const isMarkdown = delimiter === "|" && MARKDOWN_RULE.test(start.slice(0, MAX_LINE_CHARS));
    if (isMarkdown && isStrict)
      refuseAt(text.indexOf("<!--"), "it has an HTML comment, which may hide rows: remove it");
    let nextLine = 1;
    const step = ({ data, errors }: Papa.ParseStepResult<string[]>): void => {
      const line = nextLine++;
      if (isStrict && errors.length > 0)
        throw makeFileError(
          file,
          line,
          'a quote is not closed at the end of its cell: write a " in a name as "" inside quotes',
        );
      if (data.some((cell) => cell.includes("\n"))) {
        // Two stray quotes, such as ditto marks, look like one cell that holds all the rows between them.
        const further = data.join(delimiter).split("\n").slice(1);
        nextLine += further.length;
        if (isStrict && further.some((each) => couldBeRow(each.split(delimiter).map((cell) => cell.trim() || '"'))))
          throw makeFileError(file, line, `a quote runs on to line ${nextLine - 1}, over what looks like a row`);
      }
      const cells = isMarkdown ? readMarkdownRow(data.join("|")) : data.map((cell) => cell.trim());
      if (cells.some(Boolean)) onRow({ line, cells });
    };
    // The library takes a quote after a space for text. Each quoted cell is matched whole, so its content stays as it is.
    const spacedQuote = new RegExp(`(?<=^|[${delimiter}])[ \u00A0\u3000]*("[^"]*(?:""[^"]*)*")`, "gm");
    const tidy = !isMarkdown && start.includes('"') ? start.replace(spacedQuote, "$1") : start;
    Papa.parse(tidy, { delimiter, newline: "\n", fastMode: isMarkdown, step });
  }

  return ["\t", ",", ";", "|"].map((delimiter) => {
    const head: Row[] = [];
    split(delimiter, false, (row) => head.length < HEAD_ROWS && head.push(row));
    return { head, readRows: (onRow) => split(delimiter, true, onRow) };
  });
}

/** The pipes at the start and at the end of a row are optional. */
function readMarkdownRow(line: string): Cell[] {
  if (MARKDOWN_RULE.test(line)) return [];
  const cells = line.replace(/^\s*\|/, "").split(/(?<!\\)\|/);
  return cells.map((cell) => {
    const text = cell.trim().replace(ESCAPE, "$1");
    const problem = "has Markdown formatting: remove it, or put a backslash before each mark that belongs to the name";
    return MARKUP.test(cell.replace(ESCAPE, "x")) ? { text, problem } : text;
  });
}
