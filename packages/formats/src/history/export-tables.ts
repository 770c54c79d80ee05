/** The rows of each table that can be exported, whatever the format. */
import { rankPoints, type Standing } from "@slalom/sim";
import type { Gap, StoredArchive } from "./archive";

/** A stored contest, of which only the part that is asked for is read. */
export interface HistorySource {
  /** By game and rank, with the gaps as they were at the same moment. */
  results(): Promise<{
    results: readonly { gameId: number; rank: number; player: string; score: number }[];
    gaps: readonly Gap[];
  }>;
  standings(): Promise<readonly Standing[]>;
  archive(): Promise<StoredArchive>;
}

export const TABLE_KINDS = ["results", "standings", "points"] as const;
export type TableKind = (typeof TABLE_KINDS)[number];

export interface ExportTable {
  readonly columns: readonly string[];
  /** Made as they are needed, since a total can have 3,000 digits. */
  readonly rows: Iterable<readonly (string | number | bigint)[]>;
}

export async function readExportTable(source: HistorySource, kind: TableKind): Promise<ExportTable> {
  switch (kind) {
    case "results":
      return {
        columns: ["game_id", "rank", "user_id", "score"],
        rows: (await source.results()).results.map(({ gameId, rank, player, score }) => [gameId, rank, player, score]),
      };
    case "standings":
      return {
        columns: ["rank", "user_id", "total"],
        rows: (await source.standings()).map(({ place, player, total }) => [place, player, total]),
      };
    case "points":
      return { columns: ["game_id", "user_id", "rank", "points", "total"], rows: pointRows(await source.results()) };
  }
}

function* pointRows({ results, gaps }: Awaited<ReturnType<HistorySource["results"]>>): ExportTable["rows"] {
  const totals = new Map<string, bigint>();
  const add = (player: string, points: bigint): bigint => {
    const total = (totals.get(player) ?? 0n) + points;
    totals.set(player, total);
    return total;
  };
  const gapsAhead = [...gaps];
  for (const { gameId, rank, player } of results) {
    while (gapsAhead[0] && gapsAhead[0].firstGameId <= gameId) {
      for (const each of gapsAhead.shift()?.players ?? []) add(each.player, BigInt(each.points));
    }
    const points = rankPoints(rank, gameId);
    yield [gameId, player, rank, points, add(player, points)];
  }
}

export const sheetNameOf = (kind: TableKind): string => `Slalom ${kind}`;

/** A spreadsheet keeps 15 digits, and shows no more in full. */
const SPREADSHEET_LIMIT = 10n ** 15n;

/** Rank points are a number where a spreadsheet keeps every digit, and else text. */
export function toSpreadsheetCell(value: string | number | bigint): string | number {
  if (typeof value !== "bigint") return value;
  return value < SPREADSHEET_LIMIT ? Number(value) : `${value}`;
}

/** For charts and sums. Empty where no number is large enough. */
export function roundForSpreadsheet(value: unknown): number | "" {
  const rounded = Number(Number(value).toPrecision(15));
  return Number.isFinite(rounded) ? rounded : "";
}
