/** Reads a table of results, as the organisers publish it, into games that have results and nothing else. */
import { InputError, MAX_GAME_ID } from "@slalom/sim";
import { findNameDamage } from "../damaged-name";
import type { JsonFile } from "../json";
import { removeApostrophe } from "../tables/apostrophes";
import { readTable, simplifyHeader, type TableRow } from "../tables/read-table";
import { makeFileError, quote, type UserFile } from "../user-file";
import { USER_HEADERS } from "../users-file";
import type { ArchivedGame } from "./archive";
import { findContradiction } from "./contradictions";
import { type Player, settleApostrophes, settleLookalikes, warnOfErrorValues } from "./player-names";

const MAX_NAME_LENGTH = 1000;
/** The largest rank or score. */
const MAX_WHOLE = 1_000_000;

const COLUMNS = {
  game_id: { headers: ["gameid", "game", "ゲームid"] },
  rank: { headers: ["rank", "順位"] },
  user_id: { headers: USER_HEADERS, isText: true },
  score: { headers: ["score", "スコア"] },
};
type ColumnName = keyof typeof COLUMNS;

export async function readResultsTable(file: UserFile): Promise<ArchivedGame[]> {
  const results = new ResultCollector(file, "line");
  const origin = await readTable(file, { columns: COLUMNS }, (row) => results.add(row));
  settleApostrophes(file, origin, results.listPlayers());
  return results.finish();
}

/** Reads what `export results --format json` writes: a list of objects, with a field for each column. */
export function readResultsJson(file: UserFile, json: JsonFile, items: readonly unknown[]): ArchivedGame[] {
  const results = new ResultCollector(file, "item");
  for (const [i, item] of items.entries()) {
    if (typeof item !== "object" || item === null || Array.isArray(item)) throw json.error([i], "is not an object");
    const fields = item as Readonly<Record<string, unknown>>;
    if (Object.values(fields).every((value) => value === null || value === "")) continue;
    const read = (name: ColumnName): string => {
      const [key = name, second] =
        name in fields
          ? [name]
          : Object.keys(fields).filter((each) => COLUMNS[name].headers.includes(simplifyHeader(each)));
      if (second) throw json.error([i], `has more than one field for ${name}`);
      const value = fields[key] ?? "";
      if (typeof value !== "string" && !Number.isSafeInteger(value))
        throw json.error([i, key], "is neither text nor a whole number");
      return String(value);
    };
    results.add({
      line: i + 1,
      game_id: read("game_id"),
      rank: read("rank"),
      user_id: read("user_id"),
      score: read("score"),
    });
  }
  return results.finish();
}

interface Result {
  readonly line: number;
  readonly player: Player;
  readonly rank: number;
  readonly score: number;
}

/** Checks each row as it arrives. Names are settled at the end, because that takes a look at all of them. */
class ResultCollector {
  private readonly resultsByGame = new Map<number, Result[]>();
  private readonly playersBySpelling = new Map<string, Player>();

  constructor(
    private readonly file: UserFile,
    /** What a row's number counts. */
    private readonly unit: "line" | "item",
  ) {}

  add(row: TableRow<ColumnName>): void {
    const gameId = this.readWhole(row, "game_id", 1, MAX_GAME_ID);
    const results = this.resultsByGame.get(gameId) ?? [];
    this.resultsByGame.set(gameId, results);
    results.push({
      line: row.line,
      rank: this.readWhole(row, "rank", 1, MAX_WHOLE),
      score: this.readWhole(row, "score", 0, MAX_WHOLE),
      player: this.playersBySpelling.get(row.user_id) ?? this.addPlayer(row),
    });
  }

  listPlayers(): Player[] {
    return [...this.playersBySpelling.values()];
  }

  finish(): ArchivedGame[] {
    if (this.resultsByGame.size === 0) throw makeFileError(this.file, undefined, "it has no results");
    warnOfErrorValues(this.file, this.listPlayers());
    settleLookalikes(this.file, this.listPlayers());
    const games = [...this.resultsByGame].map(([id, results]) => {
      this.refuseSecondRows(id, results);
      const named = results.map(({ player, rank, score }) => ({ player: player.name, rank, score }));
      return { ...BARE_GAME, id, results: named };
    });
    this.warnOfContradictions();
    return games.sort((a, b) => a.id - b.id);
  }

  private addPlayer({ line, user_id: name }: TableRow<ColumnName>): Player {
    if (name.trim() === "") throw this.error(line, "user_id is missing");
    if (name.length > MAX_NAME_LENGTH) throw this.error(line, `user_id is over ${MAX_NAME_LENGTH} characters`);
    const problem = findNameDamage(name);
    if (problem) throw this.error(line, `user_id ${quote(name)} ${problem}`);
    const player = { name, line: this.unit === "line" ? line : undefined };
    this.playersBySpelling.set(name, player);
    return player;
  }

  private readWhole(row: TableRow<ColumnName>, column: ColumnName, least: number, most: number): number {
    const value = parseWhole(row[column]);
    if (typeof value === "string") throw this.error(row.line, `${column} ${value}`);
    if (value < least) throw this.error(row.line, `${column} is ${value}, and must be at least ${least}`);
    if (value > most) throw this.error(row.line, `${column} is ${value}, and must be at most ${most}`);
    return value;
  }

  private refuseSecondRows(gameId: number, results: readonly Result[]): void {
    const lines = new Map<string, number>();
    for (const { line, player } of results) {
      const earlier = lines.get(player.name);
      if (earlier) {
        const problem = `${quote(player.name)} has a second row for game ${gameId}`;
        throw this.error(line, `${problem}: the first is on ${this.unit} ${earlier}`);
      }
      lines.set(player.name, line);
    }
  }

  private warnOfContradictions(): void {
    const [first, ...others] = [...this.resultsByGame].flatMap(([id, results]) => {
      const contradiction = findContradiction(results);
      return contradiction ? [{ id, ...contradiction }] : [];
    });
    if (!first) return;
    const extent = others.length > 0 ? `. Ranks and scores disagree in ${others.length + 1} games` : "";
    const advice = "Check for a typing error, or for swapped rank and score columns";
    const problem = `in game ${first.id}, ${first.problem}${extent}. The rows were read as they are, and rank points follow the ranks`;
    this.file.warn?.(this.locate(first.line, `${problem}. ${advice}`));
  }

  private error(line: number, cause: string): Error {
    return new InputError(this.locate(line, cause));
  }

  private locate(line: number, message: string): string {
    return `${this.file.name}, ${this.unit} ${line}: ${message}`;
  }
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
    return `is ${quote(cell)}, whose separator could be a decimal or a thousands one: write plain digits`;
  const value = /^[+-]?\d+([.,]\d*)?(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  return Number.isInteger(value) ? value : `is ${quote(cell)}, which is not a whole number`;
}
