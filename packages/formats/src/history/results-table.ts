import { MAX_GAME_ID } from "@slalom/sim";
import { z } from "zod";
import type { JsonFile } from "../json";
import { couldBeExported, removeApostrophe } from "../tables/apostrophes";
import { type NamedRow, readTable, simplifyHeader } from "../tables/read-table";
import { fileError, quote, type UserFile } from "../user-file";
import { USER_HEADERS } from "../users-file";
import { type ArchivedGame, MAX_PLAYER_LENGTH, MAX_WHOLE } from "./archive";
import { RESULTS_TABLE } from "./export-tables";

const COLUMNS = {
  game_id: { headers: ["gameid", "game", "ゲームid"] },
  rank: { headers: ["rank", "順位"] },
  user_id: { headers: USER_HEADERS, isText: true },
  score: { headers: ["score", "スコア"] },
};
const NAMES = Object.keys(COLUMNS) as (keyof typeof COLUMNS)[];
const EXPORT_START = Buffer.from(`\uFEFF${NAMES}\r\n`);

type ResultRow = NamedRow<keyof typeof COLUMNS>;

interface GameRows {
  /** The line of each player's row. */
  readonly lines: Map<string, number>;
  readonly results: ArchivedGame["results"];
}

const newGame = (): GameRows => ({ lines: new Map(), results: [] });

/** Reads a table of results, as the organisers publish it, into games that have nothing else. */
export async function readResultsTable(file: UserFile): Promise<ArchivedGame[]> {
  const isExport = EXPORT_START.equals(file.bytes.subarray(0, EXPORT_START.length));
  const { rows, header, delimiter = ",", sheet } = await readTable(file, COLUMNS, { trustsQuotes: isExport });
  // Only an export's apostrophes come off. One that a spreadsheet has saved again is known by its header and its names.
  const isSavedAgain =
    header?.join() === NAMES.join() &&
    ",;".includes(delimiter) &&
    sheet !== RESULTS_TABLE.name &&
    rows.every(({ user_id }) => couldBeExported(user_id));
  const nameOf = isExport || isSavedAgain ? removeApostrophe : String;
  return toGames(file, rows, nameOf, (line) => `line ${line}`);
}

/** Reads what `export results --format json` writes: a list of objects, with a field for each column. */
export function readResultsJson(file: UserFile, json: JsonFile): ArchivedGame[] {
  const rows = json.read([], z.array(z.record(z.string(), z.unknown()))).map((item, i) => {
    const cells = NAMES.map((name) => {
      const key =
        name in item ? name : Object.keys(item).find((each) => COLUMNS[name].headers.includes(simplifyHeader(each)));
      const value = item[key ?? name] ?? "";
      if (typeof value !== "string" && !Number.isSafeInteger(value))
        throw json.error([i, key ?? name], "is neither text nor a whole number");
      return [name, String(value)];
    });
    return { ...Object.fromEntries(cells), line: i + 1 } as ResultRow;
  });
  return toGames(file, rows, String, (line) => `item ${line}`);
}

function toGames(
  file: UserFile,
  rows: readonly ResultRow[],
  nameOf: (cell: string) => string,
  placeOf: (line: number) => string,
): ArchivedGame[] {
  const games = new Map<number, GameRows>();
  for (const row of rows) {
    const error = (cause: string): Error => fileError({ name: `${file.name}, ${placeOf(row.line)}` }, undefined, cause);
    const whole = (column: keyof typeof COLUMNS, least: number, most: number): number => {
      const value = parseWhole(row[column]);
      if (typeof value === "string") throw error(`${column} ${value}`);
      if (value < least) throw error(`${column} is ${value}, and must be at least ${least}`);
      if (value > most) throw error(`${column} is ${value}, and must be at most ${most}`);
      return value;
    };
    const gameId = whole("game_id", 1, MAX_GAME_ID);
    const result = {
      player: nameOf(row.user_id),
      rank: whole("rank", 1, MAX_WHOLE),
      score: whole("score", 0, MAX_WHOLE),
    };
    if (result.player === "") throw error("user_id is missing");
    if (result.player.length > MAX_PLAYER_LENGTH) throw error(`user_id is over ${MAX_PLAYER_LENGTH} characters`);

    const game = games.get(gameId) ?? newGame();
    const earlier = game.lines.get(result.player);
    if (earlier)
      throw error(`${quote(result.player)} has a second row for game ${gameId}: the first is on ${placeOf(earlier)}`);
    game.lines.set(result.player, row.line);
    game.results.push(result);
    games.set(gameId, game);
  }
  if (games.size === 0) throw fileError(file, undefined, "it has no results");
  return [...games].map(([id, { results }]) => ({ ...BARE_GAME, id, results })).sort((a, b) => a.id - b.id);
}

const BARE_GAME = {
  targets: null,
  isRevealed: false,
  ownOptional: null,
  seenStartAt: null,
  startAt: null,
  isRanked: true,
  isDetailed: false,
  draft: null,
  note: "",
  submissions: [],
  rivalPlans: [],
} satisfies Partial<ArchivedGame>;

/** The whole number that a cell holds, or what is wrong with it. */
function parseWhole(cell: string): number | string {
  if (/^\d+$/.test(cell)) return Number(cell);
  const text = removeApostrophe(cell.normalize("NFKC"));
  if (text === "") return "is missing";
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text))
    return `is ${quote(cell)}, whose mark could be a decimal or a thousands one: write plain digits`;
  const value = /^[+-]?\d+([.,]\d*)?(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  return Number.isInteger(value) ? value : `is ${quote(cell)}, which is not a whole number`;
}
