/** CSV that a spreadsheet opens as it was meant, and the way back. */
import { stringify } from "csv-stringify/sync";

/** What a spreadsheet would run as a formula, or turn into a number, a date or a truth value. */
const ALTERED = /^'*([=+\-@\t\r＝＋－＠]|[\d.,:/ -]+(e[+-]?\d+)?%?$|(true|false)$)/i;

/** Puts an apostrophe before text that a spreadsheet would alter. Text that has one there already gets a second. */
function protect(text: string): string {
  return ALTERED.test(text) ? `'${text}` : text;
}

export function unprotect(text: string): string {
  return text.startsWith("'") && ALTERED.test(text) ? text.slice(1) : text;
}

export type Cell = string | number;

/** Without it, Excel takes UTF-8 for the local code page. */
export const BYTE_ORDER_MARK = "\uFEFF";

export function makeCsvLines(rows: readonly (readonly Cell[])[]): string {
  return stringify([...rows], {
    record_delimiter: "windows",
    // Where the list separator is a semicolon, a bare one would start a new cell, which might then be a formula.
    quoted_match: /[;\t\n\r]/,
    cast: { string: protect },
  });
}
