/** Reads a table of results or an archive, whichever a file's content turns out to be. */
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { Readable } from "node:stream";
import { decodeText } from "../decode";
import { parseJson } from "../json";
import { isWorkbook } from "../tables/read-table";
import { loadFile, makeFileError, type UserFile } from "../user-file";
import { ARCHIVE, type Archive, type ArchivedGame, FORMAT } from "./archive";
import { readArchive, readArchiveByLines } from "./read-archive";
import { readResultsJson, readResultsTable } from "./results-table";

/** An archive up to this size is parsed in one piece, so its layout does not matter. */
const WHOLE_ARCHIVE_BYTES = 8 * 2 ** 20;
const MAX_DEFAULT_NAME_CHARS = 100;
/** JSON that was copied from a chat or a page may start with a code fence or a comment. The parser then says so. */
const JSON_START = /^\s*((```|\/\/|\/\*).*\n\s*)*(\{\s*["'/]|\[\s*[[\]{"])/;
/** Files that are often mistaken for a table, by their first bytes in hexadecimal. */
const OTHER_FILES: Readonly<Record<string, string>> = {
  "53514c69746520": "it is a database: open it with --db, or put it in place with the command `restore`",
  d0cf11e0: "it is an old .xls or a protected workbook: save it as .xlsx or CSV",
  "1f8b08": "it is compressed with gzip: unpack it first",
};

/** Reads a file or, for `-`, standard input. A large archive stays on the disk, and is read as its games are needed. */
export async function loadHistory(path: string, reading: Omit<UserFile, "name" | "bytes">): Promise<Archive> {
  // Where the file cannot be read, `loadFile` explains why.
  const size = (await stat(path).catch(() => undefined))?.size ?? 0;
  const large = size > WHOLE_ARCHIVE_BYTES && (await readArchiveByLines(path, () => createReadStream(path)));
  return large || readHistory({ ...(await loadFile(path, "history")), ...reading });
}

export async function readHistory(file: UserFile): Promise<Archive> {
  const start = Buffer.from(file.bytes.subarray(0, 8)).toString("hex");
  const explanation = Object.entries(OTHER_FILES).find(([mark]) => start.startsWith(mark))?.[1];
  if (explanation) throw makeFileError(file, undefined, explanation);
  const open = (): Readable => Readable.from([file.bytes], { objectMode: false });
  const large = file.bytes.length > WHOLE_ARCHIVE_BYTES && (await readArchiveByLines(file.name, open));
  if (large) return large;

  const text = isWorkbook(file) ? "" : decodeText(file);
  if (!JSON_START.test(text.slice(0, 2000))) return wrapGames(file, await readResultsTable(file));
  const value = parseJson(file, text);
  if (Array.isArray(value)) return wrapGames(file, readResultsJson(file, value));
  if (Object(value).format === FORMAT) return readArchive(file, value);
  throw makeFileError(file, undefined, "it is JSON, but not an archive or a list of results, as `export` writes them");
}

function wrapGames(file: UserFile, games: ArchivedGame[]): Archive {
  const name = [...basename(file.name)].slice(0, MAX_DEFAULT_NAME_CHARS).join("");
  const known = { name, source: "imported", createdAt: Date.now(), timeScale: 1 };
  const contest = ARCHIVE.shape.contest.parse({ ...known, server: null, player: null, discrepancy: null });
  return { contest, gaps: [], missedGames: [], games };
}
