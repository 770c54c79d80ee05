/** Turns a file's bytes into text. Every reader goes through here. */
import { isUtf8 } from "node:buffer";
import { InputError } from "@slalom/sim";
import iconv from "iconv-lite";
import { fileError, quote, type UserFile } from "./user-file";

const BYTE_ORDER_MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;
const UNDECODABLE = "\uFFFD";
/** What cp932 makes of byte pairs that stand for no character. */
const NOT_JAPANESE = /[\uFFFD\uE000-\uF8FF\u0080]/;
/** Western text has at most two accented letters in a row, and its symbols stand alone. */
const WESTERN_RUN = /^([À-ÿŠšŽžŒœ]{1,2}|[‘’“”–—…€\u00A0-¿])$/;

/**
 * The file's text, with `\n` for every line end. Where only its ASCII matters, as in a plan, any encoding that fits
 * will do. Otherwise a file that could be in either legacy encoding is refused.
 */
export function decodeText(file: UserFile, matters: "all" | "ascii" = "all"): string {
  const bytes = Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  if (file.encoding !== undefined && !iconv.encodingExists(file.encoding)) {
    throw new InputError(`${quote(file.encoding)} is not an encoding: try utf-8, utf-16le, cp932 or windows-1252`);
  }
  const head = bytes.subarray(0, 4).toString("hex");
  const marked = BYTE_ORDER_MARKS.find(([mark]) => head.startsWith(mark))?.[1];
  const encoding = marked ?? file.encoding ?? detect(file, bytes, matters);

  const text = iconv
    .decode(bytes, encoding)
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");
  if (text.includes("\0")) throw fileError(file, undefined, "it is not a text file");
  const isDamaged = matters === "all" && text.includes(UNDECODABLE) && !(/^utf-?8$/i.test(encoding) && isUtf8(bytes));
  if (isDamaged) {
    throw fileError(
      file,
      lineAt(text, text.indexOf(UNDECODABLE)),
      `it is not valid ${encoding}: name its encoding with --encoding`,
    );
  }
  // Old Windows tools end a file with Ctrl-Z.
  return text.endsWith("\x1A") ? text.slice(0, -1) : text;
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

function detect(file: UserFile, bytes: Buffer, matters: "all" | "ascii"): string {
  // In UTF-16, every other byte of ASCII text is zero.
  const sample = [...bytes.subarray(0, 2000)];
  const zeros = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (Math.max(zeros(0), zeros(1)) > sample.length / 8) return zeros(1) > zeros(0) ? "utf-16le" : "utf-16be";
  if (isUtf8(bytes)) return "utf-8";

  const japanese = iconv.decode(bytes, "cp932");
  const western = iconv.decode(bytes, "windows-1252");
  const canBeJapanese = !NOT_JAPANESE.test(japanese);
  const canBeWestern = (western.match(/[^\0-\x7F]+/g) ?? []).every((run) => WESTERN_RUN.test(run));
  // Chinese and Korean code pages also decode as cp932, to half-width katakana with no ordinary kana.
  const isPlainlyJapanese = canBeJapanese && (!/[ｦ-ﾟ]/.test(japanese) || /[ぁ-ヶ]/.test(japanese));
  if (matters === "ascii" || bytes.includes(0)) return canBeJapanese ? "cp932" : "windows-1252";
  if (isPlainlyJapanese && !canBeWestern) return "cp932";
  if (canBeWestern && !canBeJapanese) return "windows-1252";

  const word = (text: string): string => quote(/\w{0,12}[^\0-\x7F][^\s,;"]*/.exec(text)?.[0] ?? "");
  const readings = [`cp932 if this says ${word(japanese)}`, `windows-1252 if this says ${word(western)}`];
  const advice = canBeJapanese ? `give --encoding ${readings.join(", or ")}` : "name it with --encoding";
  throw fileError(file, lineAt(western, western.search(/[^\0-\x7F]/)), `its encoding is in doubt: ${advice}`);
}
