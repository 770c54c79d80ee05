/**
 * A spreadsheet that opens a CSV file runs `=1+1` as a formula, and turns `007` into 7. An apostrophe in front of such
 * text prevents that. This module adds the apostrophe for an export, and removes it for an import.
 */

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
  const bare = text.replace(/^'+/, "");
  const plain = bare.normalize("NFKC");
  const isNumberLike = /\d/.test(plain) && !/[\p{L}_]/u.test(plain.replace(WORDS_IN_NUMBERS, ""));
  return isNumberLike || /^#[A-Z/\d]+[!?]?$/.test(plain) || ALWAYS_ALTERED.test(bare) || ALWAYS_ALTERED.test(plain);
}

/** Puts an apostrophe before text that a spreadsheet would alter. Text that has one there already gets a second. */
export const addApostrophe = (text: string): string => (isAltered(text) ? `'${text}` : text);
export const removeApostrophe = (text: string): string => (text[0] === "'" && isAltered(text) ? text.slice(1) : text);
