/** Reads a table of results or an archive, whichever a file's content turns out to be. */
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { formatCommand, InputError } from "@slalom/sim";
import { decodeText } from "../decode";
import { JsonFile, refuseWrappedJson } from "../json";
import { isWorkbook } from "../tables/read-table";
import { loadFile, makeFileError, quote, type UserFile } from "../user-file";
import { type Archive, type ArchivedGame, hasArchiveLayout, isArchive, readArchive } from "./archive";
import { readLargeArchive } from "./large-archive";
import { readResultsJson, readResultsTable } from "./results-table";

interface HistoryOptions {
  /** The contest's name. */
  readonly name?: string;
  /** Our team's user id. */
  readonly player?: string;
}

/** An archive up to this size is parsed in one piece, and may have any layout. */
const WHOLE_ARCHIVE_BYTES = 64 * 2 ** 20;
/** Enough to tell JSON from a table. */
const START_BYTES = 2000;
const SQLITE_START = Buffer.from("SQLite format 3\0");
const MAX_DEFAULT_NAME_CHARS = 100;

/** Reads a file or, for `-`, standard input. A large archive stays on the disk, and is read as its games are needed. */
export async function loadHistory(
  path: string,
  reading: Pick<UserFile, "encoding" | "choices" | "warn">,
  options: HistoryOptions,
): Promise<Archive> {
  if (path !== "-" && (await isLargeArchive(path))) {
    const archive = await readLargeArchive({ name: path, readChunks: () => createReadStream(path) });
    return applyOptions(path, archive, options);
  }
  const file = await loadFile(path, (start) => (hasArchiveLayout(start) ? "pipedArchive" : "history"));
  return readHistory({ ...file, ...reading }, options);
}

export async function readHistory(file: UserFile, options: HistoryOptions = {}): Promise<Archive> {
  return applyOptions(file.name, await readContent(file), options);
}

async function isLargeArchive(path: string): Promise<boolean> {
  try {
    const { size } = await stat(path);
    return size > WHOLE_ARCHIVE_BYTES && hasArchiveLayout(await buffer(createReadStream(path, { end: START_BYTES })));
  } catch {
    // `loadFile` meets the same error, and explains it.
    return false;
  }
}

async function applyOptions(fileName: string, archive: Archive, { name, player }: HistoryOptions): Promise<Archive> {
  if (player !== undefined && !(await hasPlayer(archive.games, player)))
    throw new InputError(`${fileName} has no result of a player named ${quote(player)}`);
  const { contest } = archive;
  return { ...archive, contest: { ...contest, name: name ?? contest.name, player: player ?? contest.player } };
}

async function hasPlayer(games: Archive["games"], player: string): Promise<boolean> {
  for await (const { results } of games) if (results.some((result) => result.player === player)) return true;
  return false;
}

async function readContent(file: UserFile): Promise<Archive> {
  if (file.bytes.length > WHOLE_ARCHIVE_BYTES && hasArchiveLayout(file.bytes))
    return readLargeArchive({ name: file.name, readChunks: () => [file.bytes] });
  if (SQLITE_START.equals(file.bytes.subarray(0, SQLITE_START.length))) {
    const advice = `open it with --db, or put it in place with \`${formatCommand("restore")}\``;
    throw makeFileError(file, undefined, `it is a database: ${advice}`);
  }
  const start = isWorkbook(file) ? "" : decodeText({ ...file, bytes: file.bytes.subarray(0, START_BYTES) }, "ascii");
  refuseWrappedJson(file, start);
  if (!/^\s*(\{\s*"|\[\s*[[\]{"])/.test(start)) return wrapGames(file, await readResultsTable(file));

  const json = new JsonFile(file, decodeText(file));
  if (isArchive(json)) return readArchive(json);
  if (Array.isArray(json.value)) return wrapGames(file, readResultsJson(file, json, json.value));
  throw makeFileError(file, undefined, "it is JSON, but not an archive or a list of results, as `export` writes them");
}

function wrapGames(file: UserFile, games: ArchivedGame[]): Archive {
  return {
    gaps: [],
    missedGames: [],
    games,
    contest: {
      name: [...basename(file.name)].slice(0, MAX_DEFAULT_NAME_CHARS).join(""),
      source: "imported",
      createdAt: Date.now(),
      server: null,
      player: null,
      timeScale: 1,
      discrepancy: null,
    },
  };
}
