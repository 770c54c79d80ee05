/** Turns a file's bytes into text. Every reader goes through here. */
import { isUtf8 } from "node:buffer";
import { InputError } from "@slalom/sim";
import iconv from "iconv-lite";
import { makeFileError, quote, type UserFile, warnAbout } from "./user-file";

const BYTE_ORDER_MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;
const GZIP_START = "1f8b08";
const ISO_2022_JP_SHIFT = "\x1B$B";
export const NOT_ASCII = /[^\0-\x7F]/;
const UNDECODABLE = "\uFFFD";
/** What cp932 makes of byte pairs that stand for no character. */
const NOT_JAPANESE = /[\uFFFD\uE000-\uF8FF\u0080]/;
/** Western text has at most two accented letters in a row, and its symbols stand alone. */
const WESTERN_RUN = /^([À-ÿŠšŽžŒœ]{1,2}|[‘’“”–—…€\u00A0-¿])$/;

/** Which characters must come out right. A game or a plan has only numbers in ASCII, so any legacy encoding will do. */
type Matters = "all" | "ascii";

interface DecodedText {
  /** Every line ends with `\n`. */
  readonly text: string;
  /** The legacy encoding that was assumed, if the file is not Unicode and the user has named no encoding. */
  readonly guess?: string;
}

/** The file's text, with a warning if the encoding is a guess. */
export function decodeText(file: UserFile, matters: Matters = "all"): string {
  const { text, guess } = decode(file, matters);
  if (guess && matters === "all")
    warnAbout(file, findLine(text, text.search(NOT_ASCII)), describeGuess(file, guess, findSampleWord(text)));
  return text;
}

export function describeGuess(file: UserFile, guess: string, sample: string): string {
  const override = suggestEncoding(file, "another encoding, such as macintosh, windows-1250 or gbk");
  return `the file is not UTF-8, so its encoding was guessed to be ${guess}, which gives ${quote(sample)}. If that is wrong, ${override}`;
}

/** A file that reads equally well in both legacy encodings, or in neither, is refused. */
export function decode(file: UserFile, matters: Matters = "all"): DecodedText {
  const bytes = Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  if (file.encoding !== undefined && !iconv.encodingExists(file.encoding)) {
    throw new InputError(`${quote(file.encoding)} is not an encoding: try utf-8, utf-16le, cp932 or windows-1252`);
  }
  const head = bytes.subarray(0, 4).toString("hex");
  if (head.startsWith(GZIP_START)) throw makeFileError(file, undefined, "it is compressed with gzip: unpack it first");
  const marked = BYTE_ORDER_MARKS.find(([mark]) => head.startsWith(mark))?.[1];
  const certain = marked ?? file.encoding ?? detectUnicode(bytes);
  const encoding = certain ?? guessLegacyEncoding(file, bytes, matters);

  const text = iconv
    .decode(bytes, encoding)
    .replace(/^\uFEFF+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
  if (text.includes("\0"))
    throw makeFileError(file, findLine(text, text.indexOf("\0")), "it has a NUL character, so it is not a text file");
  const isDamaged = matters === "all" && text.includes(UNDECODABLE) && !(/^utf-?8$/i.test(encoding) && isUtf8(bytes));
  if (isDamaged) {
    const advice = marked ? "save it again as UTF-8" : suggestEncoding(file, "its encoding");
    throw makeFileError(file, findLine(text, text.indexOf(UNDECODABLE)), `it is not valid ${encoding}: ${advice}`);
  }
  if (matters === "all" && text.includes(ISO_2022_JP_SHIFT))
    throw makeFileError(
      file,
      findLine(text, text.indexOf(ISO_2022_JP_SHIFT)),
      "it is in ISO-2022-JP: save it as UTF-8",
    );
  // Old Windows tools end a file with Ctrl-Z.
  return { text: text.endsWith("\x1A") ? text.slice(0, -1) : text, guess: certain ? undefined : encoding };
}

export function findLine(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}

function detectUnicode(bytes: Buffer): string | undefined {
  // In UTF-16, every other byte of ASCII text is zero.
  const sample = [...bytes.subarray(0, 2000)];
  const zeros = (parity: number): number => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (Math.max(zeros(0), zeros(1)) > sample.length / 8) return zeros(1) > zeros(0) ? "utf-16le" : "utf-16be";
  return isUtf8(bytes) ? "utf-8" : undefined;
}

function guessLegacyEncoding(file: UserFile, bytes: Buffer, matters: Matters): string {
  const japanese = iconv.decode(bytes, "cp932");
  const western = iconv.decode(bytes, "windows-1252");
  const canBeJapanese = !NOT_JAPANESE.test(japanese);
  const canBeWestern = (western.match(/[^\0-\x7F]+/g) ?? []).every((run) => WESTERN_RUN.test(run));
  // Chinese and Korean code pages also decode as cp932, to half-width katakana with no ordinary kana.
  const isPlainlyJapanese = canBeJapanese && (!/[ｦ-ﾟ]/.test(japanese) || /[ぁ-ヶ]/.test(japanese));
  if (matters === "ascii" || bytes.includes(0)) return canBeJapanese ? "cp932" : "windows-1252";
  if (isPlainlyJapanese && !canBeWestern) return "cp932";
  if (canBeWestern && !canBeJapanese) return "windows-1252";

  const readings = `cp932 if this says ${quote(findSampleWord(japanese))}, or windows-1252 if this says ${quote(findSampleWord(western))}`;
  const advice = suggestEncoding(file, canBeJapanese ? readings : "its encoding");
  throw makeFileError(file, findLine(western, western.search(NOT_ASCII)), `its encoding is in doubt: ${advice}`);
}

/** The first word that has a character beyond ASCII. */
function findSampleWord(text: string): string {
  return /\w{0,12}[^\0-\x7F][^\s,;"]*/.exec(text)?.[0] ?? "";
}

function suggestEncoding(file: UserFile, value: string): string {
  return file.isUpload ? `set the field "Encoding" to ${value}` : `add --encoding with ${value}`;
}
