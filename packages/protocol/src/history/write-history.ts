import { rankPoints, type Standing } from "@slalom/sim";
import { type Archive, makeArchive } from "./archive";
import { type Cell, makeCsv } from "./spreadsheet";

export const EXPORT_KINDS = ["results", "standings", "points", "archive"] as const;
export type ExportKind = (typeof EXPORT_KINDS)[number];
export type ExportFormat = "csv" | "json";

/** A stored contest, of which only the part that is asked for is read. */
export interface HistorySource {
  results(): Promise<readonly { gameId: number; rank: number; player: string; score: number; total: bigint }[]>;
  standings(): Promise<readonly Standing[]>;
  archive(): Promise<Archive>;
}

/** An archive is always JSON. Rank points are strings in both formats, since no double holds 18 digits. */
export async function writeHistory(source: HistorySource, kind: ExportKind, format: ExportFormat): Promise<string> {
  const write = (columns: readonly string[], rows: readonly Record<string, Cell>[]): string =>
    format === "csv" ? makeCsv(columns, rows) : `[\n${rows.map((row) => JSON.stringify(row)).join(",\n")}\n]\n`;
  // A spreadsheet cannot chart text, so it gets each total a second time, as a number.
  const totalOf = (total: bigint): Record<string, Cell> => ({
    total: `${total}`,
    ...(format === "csv" && { total_rounded: Number(Number(total).toPrecision(15)) }),
  });

  switch (kind) {
    case "archive":
      return makeArchive(await source.archive());
    case "results":
      return write(
        ["game_id", "rank", "user_id", "score"],
        (await source.results()).map(({ gameId, rank, player, score }) => ({
          game_id: gameId,
          rank,
          user_id: player,
          score,
        })),
      );
    case "standings":
      return write(
        ["rank", "user_id", "total", "total_rounded"],
        (await source.standings()).map(({ place, player, total }) => ({
          rank: place,
          user_id: player,
          ...totalOf(total),
        })),
      );
    case "points":
      return write(
        ["game_id", "user_id", "rank", "points", "total", "total_rounded"],
        (await source.results()).map(({ gameId, rank, player, total }) => ({
          game_id: gameId,
          user_id: player,
          rank,
          points: `${rankPoints(rank, gameId)}`,
          ...totalOf(total),
        })),
      );
  }
}
