/** The work that a database file holds, for comparing two files. It reads the schema of any release, and a damaged file. */
import { existsSync } from "node:fs";
import { DEFAULT_BUSY_TIMEOUT_MS, withConnection } from "./sqlite/connection";
import { readTexts } from "./sqlite/stored-text";

export interface Item {
  readonly kind: "contest" | "run" | "game note" | "run note";
  /** The id of the contest or the run, in this file. */
  readonly id: number;
  /** Names the contest or the run in any file, whatever its id there. */
  readonly key: string | number;
  readonly gameId: number | null;
  /** A contest's games with results, or a run's trials. */
  readonly size: number;
  /** A contest's name, a run's kind, or the note. */
  readonly text: string;
}

const CONTEST_KEY = "iif(source = 'imported', fingerprint, createdAt)";
const select = (kind: Item["kind"], id: string, key: string, gameId: string, size: string, text: string): string =>
  `SELECT json_object('kind', '${kind}', 'id', ${id}, 'key', ${key}, 'gameId', ${gameId}, 'size', ${size}, 'text', ${text})`;
const NUM_GAMES = "(SELECT count(*) FROM Game WHERE contestId = Contest.id AND isRanked)";
const QUERIES = [
  `${select("contest", "id", CONTEST_KEY, "NULL", NUM_GAMES, "name")} FROM Contest`,
  `${select("run", "id", "createdAt", "NULL", "(SELECT count(*) FROM Trial WHERE runId = Run.id)", "kind")} FROM Run`,
  `${select("game note", "contestId", CONTEST_KEY, "Game.id", "0", "note")}
    FROM Game JOIN Contest ON Contest.id = contestId WHERE note != ''`,
  `${select("run note", "id", "createdAt", "NULL", "0", "note")} FROM Run WHERE note != ''`,
];

/** Leaves out what cannot be read. */
export function listItems(file: string): Item[] {
  if (!existsSync(file)) return [];
  return QUERIES.flatMap((sql) => {
    try {
      return withConnection(file, DEFAULT_BUSY_TIMEOUT_MS, (sqlite) => readTexts(sqlite, sql));
    } catch {
      return [];
    }
  }).map((json) => JSON.parse(json));
}

export const isNote = ({ kind }: Item): boolean => kind.endsWith("note");

export const isSameItem = (a: Item, b: Item): boolean => a.kind === b.kind && a.key === b.key && a.gameId === b.gameId;

/** The items that `others` lack, or hold only a part of. */
export function findLacking(items: readonly Item[], others: readonly Item[]): Item[] {
  const holds = (other: Item, item: Item): boolean =>
    isSameItem(other, item) && (isNote(item) ? other.text.includes(item.text) : other.size >= item.size);
  return items.filter((item) => !others.some((other) => holds(other, item)));
}

/** Whether `items` have a contest or a run of which `others` have nothing. */
export function hasMissingWork(items: readonly Item[], others: readonly Item[]): boolean {
  return items.some((item) => !isNote(item) && !others.some((other) => isSameItem(other, item)));
}
