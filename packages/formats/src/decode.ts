/** Turns a file's bytes into text. Every reader goes through here, and no encoding is guessed. */
import { isUtf8 } from "node:buffer";
import { legacyHookDecode, normalizeEncoding } from "@exodus/bytes/encoding.js";
import { InputError } from "@slalom/runtime";
import { makeFileError, quote, type UserFile } from "./user-file";

/** What a wrong encoding leaves in the text: a NUL, the escape code of ISO-2022-JP, or the replacement character. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what it looks for
const WRONG_ENCODING = /\0|\x1B\$B|\uFFFD/g;
const NAME_THE_ENCODING = "name its encoding, as in --encoding shift_jis, or save it as UTF-8";

/** A byte-order mark decides, then the user's word, and otherwise the file must be UTF-8. Every line ends with `\n`. */
export function decodeText({ name, bytes, encoding = "utf-8" }: UserFile, advice = NAME_THE_ENCODING): string {
  // The Encoding Standard lacks Microsoft's name for Shift_JIS.
  const label = normalizeEncoding(encoding.replace(/^cp932$/i, "shift_jis"));
  if (!label) throw new InputError(`${quote(encoding)} is not an encoding: try shift_jis, windows-1252 or utf-16le`);
  const text = legacyHookDecode(bytes, label).replace(/\r\r?\n|\r/g, "\n");
  // In valid UTF-8, a replacement character is part of the text.
  const isValid = isUtf8(bytes);
  for (const { 0: mark, index } of text.matchAll(WRONG_ENCODING)) {
    if (mark !== "\uFFFD" || !isValid)
      throw makeFileError({ name }, 1 + countChar(text, "\n", index), `it is not text in ${label}: ${advice}`);
  }
  // Old Windows tools end a file with Ctrl-Z.
  return text.endsWith("\x1A") ? text.slice(0, -1) : text;
}

export function countChar(text: string, char: string, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0 && at < end; at = text.indexOf(char, at + 1)) count++;
  return count;
}
