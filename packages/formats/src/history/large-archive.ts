/** Reads an archive one game at a time. An archive from days of play is too large to parse in one piece. */
import { isUtf8 } from "node:buffer";
import { JsonFile } from "../json";
import { makeFileError, SIZE_LIMITS } from "../user-file";
import { ARCHIVED_GAME, type Archive, type ArchivedGame, GAMES_END, GAMES_START, readArchive } from "./archive";

export interface LargeFile {
  readonly name: string;
  /** Reads the file from its start. It is called once for each pass. */
  readChunks(): Iterable<Uint8Array> | AsyncIterable<Uint8Array>;
}

/** The format and version, the contest, the gaps, the missed games, and the start of the games. */
const MAX_HEAD_LINES = 5;
const NEWLINE = 0x0a;
const LAYOUT = "a large archive must keep the layout that `export` gave it, with one game on each line";

export async function readLargeArchive(file: LargeFile): Promise<Archive> {
  const head: string[] = [];
  for await (const { text } of readLines(file)) {
    if (head.push(text) === MAX_HEAD_LINES || text === GAMES_START) break;
  }
  if (head.at(-1) !== GAMES_START) throw makeFileError(file, head.length, LAYOUT);

  async function* readGames(): AsyncGenerator<ArchivedGame> {
    let lastId = 0;
    let hasEnded = false;
    for await (const { text, line } of readLines(file)) {
      if (line <= head.length || text === "") continue;
      if (hasEnded) throw makeFileError(file, line, "it goes on after the end of the archive");
      hasEnded = text === GAMES_END;
      if (hasEnded) continue;
      const game = new JsonFile(file, text.replace(/,$/, ""), line).read([], ARCHIVED_GAME);
      if (game.id <= lastId) throw makeFileError(file, line, `game ${game.id} is out of order, or there twice`);
      lastId = game.id;
      yield game;
    }
    if (!hasEnded) throw makeFileError(file, undefined, "it is cut short");
  }
  return {
    ...readArchive(new JsonFile(file, head.join("\n") + GAMES_END)),
    games: { [Symbol.asyncIterator]: readGames },
  };
}

async function* readLines(file: LargeFile): AsyncGenerator<{ text: string; line: number }> {
  let pieces: Uint8Array[] = [];
  let size = 0;
  let line = 1;
  const takeLine = (): { text: string; line: number } => {
    const bytes = Buffer.concat(pieces);
    if (!isUtf8(bytes)) throw makeFileError(file, line, "it is not valid utf-8");
    pieces = [];
    size = 0;
    return { text: bytes.toString().trim(), line: line++ };
  };
  for await (const chunk of file.readChunks()) {
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(NEWLINE, start);
      const piece = chunk.subarray(start, end < 0 ? undefined : end + 1);
      start += piece.length;
      size += piece.length;
      if (size > SIZE_LIMITS.history) throw makeFileError(file, line, LAYOUT);
      pieces.push(piece);
      if (end >= 0) yield takeLine();
    }
  }
  yield takeLine();
}
