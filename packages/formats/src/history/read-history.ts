import { basename } from "node:path";
import { InputError } from "@slalom/sim";
import { decodeText } from "../decode";
import { JsonFile, refuseWrappedJson } from "../json";
import { isWorkbook } from "../tables/read-table";
import { fileError, loadFile, quote, type UserFile } from "../user-file";
import { type Archive, hasArchiveLayout, isArchive, readArchive, readLargeArchive } from "./archive";
import { readResultsJson, readResultsTable } from "./results-table";

export interface HistoryOptions {
  readonly name?: string;
  /** Who "we" are. */
  readonly player?: string;
}

/** An archive up to this size is parsed whole, in any layout. */
const WHOLE_ARCHIVE_BYTES = 64 * 2 ** 20;

export function loadHistoryFile(path: string, encoding?: string): Promise<UserFile> {
  return loadFile(path, (start) => (hasArchiveLayout(start) ? "archive" : "history"), encoding);
}

/** Reads a results table or an archive, whichever the file's content is. */
export async function readHistory(file: UserFile, { name, player }: HistoryOptions = {}): Promise<Archive> {
  const { contest, ...content } = await readEither(file);
  if (player !== undefined && !(await hasPlayer(content.games, player))) {
    throw new InputError(`${file.name} has no result of a player named ${quote(player)}`);
  }
  return { ...content, contest: { ...contest, name: name ?? contest.name, player: player ?? contest.player } };
}

async function hasPlayer(games: Archive["games"], player: string): Promise<boolean> {
  for await (const { results } of games) if (results.some((result) => result.player === player)) return true;
  return false;
}

async function readEither(file: UserFile): Promise<Archive> {
  if (file.bytes.length > WHOLE_ARCHIVE_BYTES && hasArchiveLayout(file.bytes)) return readLargeArchive(file);
  const start = isWorkbook(file) ? "" : decodeText({ ...file, bytes: file.bytes.subarray(0, 2000) }, "ascii");
  refuseWrappedJson(file, start);
  const json = /^\s*(\{\s*"|\[\s*[[\]{"])/.test(start) ? new JsonFile(file, decodeText(file)) : undefined;
  if (json && isArchive(json)) return readArchive(json);
  if (json && !Array.isArray(json.value))
    throw fileError(file, undefined, "it is JSON, but not an archive or a list of results, as `export` writes them");
  return {
    gaps: [],
    games: json ? readResultsJson(file, json) : await readResultsTable(file),
    contest: {
      name: basename(file.name).slice(0, 100),
      source: "imported",
      createdAt: Date.now(),
      server: null,
      player: null,
      timeScale: 1,
      discrepancy: null,
    },
  };
}
