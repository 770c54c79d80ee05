/** CSV that a spreadsheet opens as it was meant, and the way back. */
import { stringify } from "csv-stringify/sync";

/** What any spreadsheet would run as a formula, or turn into a number or a truth value. */
const ALWAYS_ALTERED = /^([=+\-@\t\r＝＋－＠]|[\d.,:/ -]+(e[+-]?\d+)?%?$|(true|false)$)/i;
/** The words and letters that a date, a time or an amount may have, in English and Japanese. */
const WORDS_IN_NUMBERS = new RegExp(
  [
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t(ember)?)?|oct(ober)?|nov(ember)?|dec(ember)?",
    "(mon|tue|wed|thu|fri|sat|sun)([a-z]*day)?",
    String.raw`(?<=\d ?)([ap]m?\b|[etz]|st|nd|rd|th)|^[rhstm](?=\d+[./年-])`,
    "令和|平成|昭和|大正|明治|午前|午後|[元年月日時分秒曜火水木金土円]",
  ].join("|"),
  "gi",
);

function isAltered(text: string): boolean {
  const plain = text.replace(/^'+/, "").normalize("NFKC");
  const isNumberLike = /\d/.test(plain) && !/[\p{L}_]/u.test(plain.replace(WORDS_IN_NUMBERS, ""));
  return (
    isNumberLike ||
    /^#[A-Z/\d]+[!?]?$/.test(plain) ||
    [text.replace(/^'+/, ""), plain].some((each) => ALWAYS_ALTERED.test(each))
  );
}

/** Puts an apostrophe before text that a spreadsheet would alter. Text that has one there already gets a second. */
function protect(text: string): string {
  return isAltered(text) ? `'${text}` : text;
}

export function unprotect(text: string): string {
  return text.startsWith("'") && isAltered(text) ? text.slice(1) : text;
}

/** Whether an export could have written these names: none is bare that needs an apostrophe, and none is a quotation. */
export function couldBeProtected(names: Iterable<string>): boolean {
  for (const name of names)
    if (ALWAYS_ALTERED.test(name) || (/^'[^'].*'$/s.test(name) && isAltered(name))) return false;
  return true;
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
