/** The work that a database file holds, for comparing two files. It reads the schema of any release, and a damaged file. */
import { existsSync } from "node:fs";
import { withConnection } from "./sqlite/connection";

export interface Item {
  readonly kind: "contest" | "run";
  /** The id of the contest or the run, in this file. */
  readonly id: number;
  /** Names the contest or the run in any file, whatever its id there. */
  readonly key: string | number;
  /** A contest's name, a run's kind, or a note. */
  readonly text: string;
  /** A contest's games with results, or a run's trials. */
  readonly size: number;
  /** Set for a note: the id of its game, or 0 for a run's. */
  readonly noteOn?: number;
}

const CONTEST = "SELECT 'contest', Contest.id, iif(source = 'imported', fingerprint, createdAt)";
const QUERIES = [
  `${CONTEST}, name, (SELECT count(*) FROM Game WHERE contestId = Contest.id AND isRanked) FROM Contest`,
  "SELECT 'run', id, createdAt, kind, (SELECT count(*) FROM Trial WHERE runId = Run.id) FROM Run",
  `${CONTEST}, note, 0, Game.id FROM Game JOIN Contest ON Contest.id = contestId WHERE note != ''`,
  "SELECT 'run', id, createdAt, note, 0, 0 FROM Run WHERE note != ''",
];

/** Leaves out what cannot be read. */
export function listItems(file: string): Item[] {
  return QUERIES.flatMap((sql) => {
    try {
      return existsSync(file) ? withConnection(file, (sqlite) => sqlite.query(sql)) : [];
    } catch {
      return [];
    }
  }).map(([kind, id, key, text, size, noteOn]) => ({ kind, id, key, text, size, noteOn }) as Item);
}

export const isSameWork = (a: Item, b: Item): boolean => a.kind === b.kind && a.key === b.key;

/** The items that `others` lack, or hold only a part of. */
export function findLacking(items: readonly Item[], others: readonly Item[]): Item[] {
  const holds = (other: Item, item: Item): boolean =>
    item.noteOn === undefined ? other.size >= item.size : other.text.includes(item.text);
  return items.filter((item) => !others.some((b) => isSameWork(b, item) && b.noteOn === item.noteOn && holds(b, item)));
}

/** Whether `items` have a contest or a run of which `others` have nothing. */
export const hasMissingWork = (items: readonly Item[], others: readonly Item[]): boolean =>
  items.some((item) => !others.some((other) => isSameWork(other, item)));
