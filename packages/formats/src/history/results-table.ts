import { MAX_GAME_ID } from "@slalom/sim";
import { readTable } from "../table";
import { fileError, quote, type UserFile } from "../user-file";
import { USER_HEADERS } from "../users-file";
import { type ArchivedGame, MAX_PLAYER_LENGTH, MAX_WHOLE } from "./archive";
import { unprotect } from "./csv";

const COLUMNS = {
  game_id: ["gameid", "game", "ゲームid"],
  rank: ["rank", "順位"],
  user_id: USER_HEADERS,
  score: ["score", "スコア"],
};

interface GameRows {
  /** The line of each player's row. */
  readonly lines: Map<string, number>;
  readonly results: ArchivedGame["results"];
}

const newGame = (): GameRows => ({ lines: new Map(), results: [] });

/** Reads a table of results, as the organisers publish it, into games that have nothing else. */
export async function readResultsTable(file: UserFile): Promise<ArchivedGame[]> {
  const games = new Map<number, GameRows>();
  for (const row of await readTable(file, COLUMNS)) {
    const error = (cause: string): Error => fileError(file, row.line, cause);
    const whole = (column: keyof typeof COLUMNS, least: number, most: number): number => {
      const value = parseWhole(row[column]);
      if (typeof value === "string") throw error(`${column} ${value}`);
      if (value < least) throw error(`${column} is ${value}, and must be at least ${least}`);
      if (value > most) throw error(`${column} is ${value}, and must be at most ${most}`);
      return value;
    };
    const gameId = whole("game_id", 1, MAX_GAME_ID);
    const result = {
      player: unprotect(row.user_id),
      rank: whole("rank", 1, MAX_WHOLE),
      score: whole("score", 0, MAX_WHOLE),
    };
    if (result.player === "") throw error("user_id is missing");
    if (result.player.length > MAX_PLAYER_LENGTH) throw error(`user_id is over ${MAX_PLAYER_LENGTH} characters`);

    const game = games.get(gameId) ?? newGame();
    const earlier = game.lines.get(result.player);
    if (earlier)
      throw error(`${quote(result.player)} has a second row for game ${gameId}: the first is on line ${earlier}`);
    game.lines.set(result.player, row.line);
    game.results.push(result);
    games.set(gameId, game);
  }
  if (games.size === 0) throw fileError(file, undefined, "it has a header but no results");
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
  const text = unprotect(cell.normalize("NFKC"));
  if (text === "") return "is missing";
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text))
    return `is ${quote(cell)}, whose mark could be a decimal or a thousands one: write plain digits`;
  const value = /^[+-]?\d+([.,]\d*)?(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  return Number.isInteger(value) ? value : `is ${quote(cell)}, which is not a whole number`;
}
