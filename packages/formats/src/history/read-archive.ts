import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { decodeText } from "../decode";
import { checkJson, parseJson } from "../json";
import { makeFileError, type Named } from "../user-file";
import { ARCHIVE, ARCHIVED_GAME, type Archive, type ArchivedGame, FORMAT, GAMES_END, GAMES_START } from "./archive";

const FIRST_LINE = new RegExp(`^\uFEFF?\\{"format":"${FORMAT}","version":\\d+,\r?\n`);

export function readArchive(file: Named, value: unknown): Archive {
  const { version, games, ...rest } = checkJson(file, value, ARCHIVE);
  return { ...rest, games: games.sort((a, b) => a.id - b.id) };
}

/**
 * Reads an archive one game at a time, since days of play are too large to parse in one piece. `open` is called for each
 * pass. The result is undefined unless the file starts as `export` writes it.
 */
export async function readArchiveByLines(name: string, open: () => Readable): Promise<Archive | undefined> {
  const [start] = await open()
    .take(1)
    .toArray()
    .catch(() => []);
  if (!FIRST_LINE.test(`${start?.subarray(0, 50)}`)) return undefined;

  async function* readLines(): AsyncGenerator<[line: number, text: string]> {
    // As Latin-1 every byte survives, so that decoding can notice one that is not UTF-8.
    const input = open().setEncoding("latin1");
    try {
      let line = 0;
      for await (const raw of createInterface({ input, crlfDelay: Infinity }))
        yield [++line, decodeText({ name, bytes: Buffer.from(raw, "latin1") }, `line ${line} is damaged`).trim()];
    } finally {
      input.destroy();
    }
  }

  const head: string[] = [];
  for await (const [, text] of readLines()) if (head.push(text) > 5 || text === GAMES_START) break;
  if (head.at(-1) !== GAMES_START) return undefined;

  async function* readGames(): AsyncGenerator<ArchivedGame> {
    let lastId = 0;
    let hasEnded = false;
    for await (const [line, text] of readLines()) {
      if (line <= head.length || text === "") continue;
      if (hasEnded) throw makeFileError({ name }, line, "it goes on after the end of the archive");
      hasEnded = text === GAMES_END;
      if (hasEnded) continue;
      const game = checkJson({ name }, parseJson({ name }, text.replace(/,$/, ""), line), ARCHIVED_GAME, line);
      if (game.id <= lastId) throw makeFileError({ name }, line, `game ${game.id} is out of order, or there twice`);
      lastId = game.id;
      yield game;
    }
    if (!hasEnded) throw makeFileError({ name }, undefined, "it is cut short");
  }
  const archive = readArchive({ name }, parseJson({ name }, head.join("\n") + GAMES_END));
  return { ...archive, games: { [Symbol.asyncIterator]: readGames } };
}
