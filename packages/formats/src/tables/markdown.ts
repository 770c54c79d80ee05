/** Reads the cells of a Markdown table as they are displayed. */
import { offerChoice } from "../choices";
import { quote, type UserFile } from "../user-file";
import type { Cell } from "./row";
import type { TextRow } from "./split-text";

const ESCAPE = /\\([!-/:-@[-`{-~])/g;
const INLINE_MARKUP = new RegExp(
  [
    ESCAPE.source,
    "`([^`]+)`",
    String.raw`(\*{1,3}|~~)(?!\s)((?:\\.|[^*~\\])+)\3`,
    String.raw`\[([^[\]]+)\]\([^()]*\)`,
    "<!--[^<>]*-->",
    "</?(?:[abisu]|br|em|strong|code|del|span|sub|sup)(?: [^<>]*|/)?>",
    String.raw`&(\w+|#\d{1,6}|#x[\da-fA-F]{1,5});`,
  ].join("|"),
  "g",
);
/** Markdown shows `_ann_` in italics, but user ids often have such underscores. So they stay unless the user says otherwise. */
const UNDERSCORED = /^(_{1,3})([^_](?:.*[^_\\])?)\1$/;
const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'", nbsp: " " }));

/** Whether a line is the one under a table's header, such as `|:--|--:|`. */
export function isMarkdownRule(line: string): boolean {
  return /^[\s|:-]+$/.test(line) && line.includes("-") && line.includes("|");
}

/** Returns a test that takes each line in turn, and says whether the line is in an HTML comment that began a line. */
export function makeCommentTest(): (line: string) => boolean {
  let isOpen = false;
  return (line) => {
    const isInside = isOpen || line.trimStart().startsWith("<!--");
    isOpen = isInside && !line.includes("-->");
    return isInside;
  };
}

/**
 * Each row may have a pipe at its start and at its end, or not. `rule` is the line under the header. If the rule starts
 * with no pipe, and a row would be a cell short without its first pipe, that pipe follows an empty cell.
 */
export function makeOuterPipeRemover(rule: string): (row: TextRow) => TextRow {
  const numColumns = rule.split("|").filter((cell) => cell.includes("-")).length;
  const hasBorder = rule.trimStart().startsWith("|");
  return (row) => {
    const end = row.cells.at(-1)?.column === row.width - 1 ? row.width : row.width - 1;
    const start = row.cells[0]?.column !== 0 && (hasBorder || end > numColumns) ? 1 : 0;
    return { ...row, width: end - start, cells: row.cells.map((cell) => ({ ...cell, column: cell.column - start })) };
  };
}

export function readMarkdownCell(file: UserFile, written: string): Cell {
  const literal = written.replace(ESCAPE, "$1");
  const choice = file.choices?.markup;
  if (choice === "keep") return { text: literal };
  if (choice === "remove") return { text: removeMarkup(written.replace(UNDERSCORED, "$2")).trim() };

  const text = removeMarkup(written).trim();
  if (text === literal && !UNDERSCORED.test(written)) return { text };
  const message =
    text === literal
      ? `the underscores of ${quote(text)} were kept${offerChoice(file, "If they are Markdown formatting", "markup", "remove")}`
      : `Markdown formatting was removed, so ${quote(literal)} was read as ${quote(text)}${offerChoice(file, "To keep it", "markup", "keep")}`;
  return { text, assumptions: [{ topic: "markup", message }] };
}

export function removeMarkup(text: string): string {
  return text.replace(INLINE_MARKUP, (whole: string, ...groups: (string | undefined)[]) => {
    const [escaped, code, , emphasised, label, entity] = groups;
    if (entity?.startsWith("#")) return String.fromCodePoint(Number(entity.replace("#", "0")));
    if (entity) return ENTITIES.get(entity) ?? whole;
    return escaped ?? code?.replaceAll("\\|", "|") ?? removeMarkup(emphasised ?? label ?? "");
  });
}
