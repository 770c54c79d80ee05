/** Reads a table of results, as the organisers publish it, into games that have results and nothing else. */
import { MAX_GAME_ID } from "@slalom/sim";
import { removeApostrophe } from "../tables/apostrophes";
import { isHeaderOf, looksLikeNumber, readTable } from "../tables/read-table";
import { MAX_ROWS } from "../tables/rows";
import { makeFileError, type Place, quote, type UserFile, warnAbout } from "../user-file";
import { type ArchivedGame, BARE_GAME } from "./archive";
import { RESULTS_TABLE } from "./write-history";

type Result = ArchivedGame["results"][number];

const MAX_NAME_LENGTH = 1000;
/** The largest rank or score. */
const MAX_WHOLE = 1_000_000;
const COLUMNS = [
  { name: "game_id", headers: /^(game(id)?|ゲームid)$/i, isNumber: true },
  { name: "rank", headers: /^(rank|順位)$/i, isNumber: true },
  { name: "user_id", headers: /^(user(id|name)?|player(id)?|ユーザー?id)$/i },
  { name: "score", headers: /^(score|スコア)$/i, isNumber: true },
];
const TOTAL = /^((grand |sub-?)?totals?|sum|average|mean|[合総小]?計|平均):?$/i;
/** What spreadsheets write for a failed formula, in any language, and the `###` of a column that is too narrow. */
const ERROR_VALUE = /^(#(N\/[ABD]|NV|#{2,}|[¡¿]?\p{Lu}[\p{Lu}\d/_]+[!?])|Err:\d{3})$/u;
const INVISIBLE = /[\s\p{Default_Ignorable_Code_Point}]/gu;
const APOSTROPHE_IN_DOUBT = "may or may not be part of the name: remove it, or give the results as JSON to keep it";
const EXPORT_START = Buffer.from(`\uFEFF${RESULTS_TABLE.columns}\r\n`);

/** A line with no game is a total if it says so or has no rank and no player. It is a remark if it has a gap and no number. */
function isRemark(values: readonly string[]): boolean {
  if (looksLikeNumber(values[0] ?? "")) return false;
  const [, rank = "", player, score = ""] = values;
  const isIncomplete = !player || (!looksLikeNumber(score) && values.includes(""));
  return values.some((value) => TOTAL.test(value)) || (!looksLikeNumber(rank) && isIncomplete);
}

export async function readResultsTable(file: UserFile): Promise<ArchivedGame[]> {
  const results = new ResultCollector(file);
  const isExport = EXPORT_START.equals(file.bytes.subarray(0, EXPORT_START.length));
  const onRow = (values: string[], line: number, { sheet }: { sheet?: string }): void => {
    // A CSV export writes 007 as '007, and a workbook as it is. In any other table, either name could be meant.
    const written = values[2] ?? "";
    values[2] = sheet === RESULTS_TABLE.name ? written : removeApostrophe(written);
    if (values[2] !== written && !isExport)
      throw makeFileError(file, line, `the apostrophe of ${quote(written)} ${APOSTROPHE_IN_DOUBT}`);
    results.add(values, line);
  };
  await readTable(file, { columns: COLUMNS, isRemark, onRow });
  return results.finish();
}

/** Reads what `export results --format json` writes: a list of objects, with a field for each column. */
export function readResultsJson(file: UserFile, items: readonly unknown[]): ArchivedGame[] {
  if (items.length > MAX_ROWS) throw makeFileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
  const results = new ResultCollector(file);
  for (const [i, item] of items.entries()) {
    const place = `item ${i + 1}`;
    const fields: Record<string, unknown> = Object(item);
    const values = COLUMNS.map((column) => {
      const [key = "", second] =
        column.name in fields ? [column.name] : Object.keys(fields).filter((each) => isHeaderOf(column, each));
      if (second) throw makeFileError(file, place, `it has more than one field for ${column.name}`);
      const value = fields[key] ?? "";
      if (typeof value === "string" || Number.isSafeInteger(value)) return String(value);
      throw makeFileError(file, place, `${key} is neither text nor a whole number`);
    });
    if (item !== fields || Object.values(fields).some((value) => value !== null && value !== ""))
      results.add(values, place);
  }
  return results.finish();
}

class ResultCollector {
  /** All results of a player share one string. */
  private readonly players = new Map<string, string>();
  private readonly games = new Map<number, Result[]>();

  constructor(private readonly file: UserFile) {}

  add(values: readonly string[], place: Place): void {
    const id = this.readWhole(values[0], place, "game_id", 1, MAX_GAME_ID);
    const rank = this.readWhole(values[1], place, "rank", 1);
    const score = this.readWhole(values[3], place, "score", 0);
    const result = { player: this.readName(values[2] ?? "", place), rank, score };
    if (!this.games.get(id)?.push(result)) this.games.set(id, [result]);
  }

  finish(): ArchivedGame[] {
    if (this.games.size === 0) throw makeFileError(this.file, undefined, "it has no results");
    const games = Array.from(this.games, ([id, results]) => ({ ...BARE_GAME, id, results }));
    const lastGames = new Map<string, number>();
    for (const { id, results } of games) {
      for (const { player } of results) {
        if (lastGames.get(player) === id)
          throw makeFileError(this.file, undefined, `${quote(player)} has a second row for game ${id}`);
        lastGames.set(player, id);
      }
    }
    warnOfOddNames(this.file, this.players.keys());
    const [first, ...others] = games.filter(({ results }) => areContradictory(results));
    const extent = `game ${first?.id}${others.length > 0 ? ` and ${others.length} more` : ""}`;
    const advice = "Rank points follow the ranks, so check for a typing error or swapped columns";
    if (first) warnAbout(this.file, undefined, `the ranks contradict the scores in ${extent}. ${advice}`);
    return games.sort((a, b) => a.id - b.id);
  }

  private readName(name: string, place: Place): string {
    const known = this.players.get(name);
    if (known !== undefined) return known;
    const refuse = (cause: string): Error => makeFileError(this.file, place, `user_id ${cause}`);
    if (name.trim() === "") throw refuse("is missing");
    if (name.length > MAX_NAME_LENGTH) throw refuse(`is over ${MAX_NAME_LENGTH} characters`);
    if (name.includes("\0") || !name.isWellFormed()) throw refuse(`${quote(name)} has a NUL or half of a character`);
    // A piece of a longer string is slow to compare, and a copy is not.
    const copy = structuredClone(name);
    this.players.set(copy, copy);
    return copy;
  }

  private readWhole(cell = "", place: Place, column: string, least: number, most = MAX_WHOLE): number {
    const value = parseWhole(cell);
    if (typeof value === "number" && value >= least && value <= most) return value;
    const problem = typeof value === "string" ? value : `is ${value}, and must be from ${least} to ${most}`;
    throw makeFileError(this.file, place, `${column} ${problem}`);
  }
}

/** The whole number that a cell holds, or what is wrong with it. A space or an apostrophe can only separate thousands. */
function parseWhole(cell: string): number | string {
  // Nearly every cell has only digits, which a loop reads several times faster than `Number` does.
  let at = 0;
  let digits = 0;
  while (at < cell.length && cell.charCodeAt(at) >= 48 && cell.charCodeAt(at) <= 57)
    digits = 10 * digits + cell.charCodeAt(at++) - 48;
  if (at > 0 && at === cell.length) return digits;
  const plain = removeApostrophe(cell.normalize("NFKC").trim());
  if (plain === "") return "is missing";
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(plain))
    return `is ${quote(cell)}, whose separator could be a decimal or a thousands one: write plain digits`;
  const text = plain.replace(/^[1-9]\d{0,2}([ '’]\d{3})+\b/, (groups) => groups.replace(/\D/g, ""));
  const value = /^[+-]?\d+([.,]\d*)?(e[+-]?\d+)?$/i.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  return Number.isInteger(value) ? value : `is ${quote(cell)}, which is not a whole number`;
}

/** Ranks may have gaps, since a table may list only some of a game's players. */
function areContradictory(results: readonly Result[]): boolean {
  const ranked = results.toSorted((a, b) => a.rank - b.rank || a.score - b.score);
  const doScoresLookLikeRanks = ranked.at(-1)?.score === 1 && ranked.every(({ score }) => score <= ranked.length);
  if (doScoresLookLikeRanks && ranked.some(({ rank }) => rank > ranked.length)) return true;
  return ranked.some(({ score }, i) => score > (ranked[i - 1]?.score ?? score));
}

/** Every spelling is a player of its own, as it is to the server. Some spellings are more likely to be accidents. */
function warnOfOddNames(file: UserFile, names: Iterable<string>): void {
  const namesByLook = new Map<string, string>();
  for (const name of names) {
    const look = name.normalize("NFKC").toLowerCase().replace(INVISIBLE, "");
    const twin = namesByLook.get(look);
    namesByLook.set(look, name);
    if (twin === undefined && !ERROR_VALUE.test(name) && !TOTAL.test(name)) continue;
    const likeness = twin === undefined ? "a spreadsheet's error or total" : quote(twin);
    warnAbout(file, undefined, `${quote(name)} looks like ${likeness}, but was read as a player of its own`);
    return;
  }
}
