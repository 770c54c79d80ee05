import { basename } from "node:path";
import { InputError } from "@slalom/sim";
import { decodeText } from "../files/decode";
import { JsonFile } from "../files/json";
import { faultIn, quote, type UserFile } from "../files/user-file";
import { isWorkbook } from "../files/workbook";
import { type Archive, isArchive, readArchive } from "./archive";
import { readResultsTable } from "./results-table";

export interface HistoryOptions {
  readonly name?: string;
  /** Who "we" are. */
  readonly player?: string;
}

/** Reads a results table or an archive, whichever the file's content is. */
export async function readHistory(file: UserFile, { name, player }: HistoryOptions = {}): Promise<Archive> {
  const { contest, games } = await readEither(file);
  if (player !== undefined && !games.some(({ results }) => results.some((result) => result.player === player))) {
    throw new InputError(`${file.name} has no result of a player named ${quote(player)}`);
  }
  return { games, contest: { ...contest, name: name ?? contest.name, player: player ?? contest.player } };
}

async function readEither(file: UserFile): Promise<Archive> {
  const isJson =
    !isWorkbook(file) &&
    /^\s*(\{\s*"|\[\s*[[{"])/.test(decodeText({ ...file, bytes: file.bytes.subarray(0, 400) }, "ascii"));
  if (isJson) {
    const json = new JsonFile(file, decodeText(file));
    if (isArchive(json)) return readArchive(json);
    throw faultIn(
      file,
      undefined,
      "it is JSON, but not an archive: import takes a results table, or what `export archive` writes",
    );
  }
  return {
    games: await readResultsTable(file),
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
