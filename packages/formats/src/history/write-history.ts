/** Writes a stored contest as one of three tables, or as an archive. */
import { rankPoints, type Standing } from "@slalom/sim";
import { type OutputTable, type TableFormat, writeTable } from "../tables/write-table";
import { type Archive, type Gap, writeArchive } from "./archive";

/** By game and rank, with the gaps as they were at the same moment. */
interface StoredResults {
  readonly results: Iterable<{ gameId: number; rank: number; player: string; score: number }>;
  readonly gaps: readonly Gap[];
}

/** A stored contest, of which only the part that is asked for is read. */
export interface HistorySource {
  results(): Promise<StoredResults>;
  standings(): Promise<readonly Standing[]>;
  archive(): Promise<Archive>;
}

export const EXPORT_KINDS = ["results", "standings", "points", "archive"] as const;
type ExportKind = (typeof EXPORT_KINDS)[number];

export const RESULTS_TABLE = { name: "Slalom results", columns: ["game_id", "rank", "user_id", "score"] };

/** The file, in pieces. An archive is always JSON. */
export async function* writeHistory(
  source: HistorySource,
  kind: ExportKind,
  format: TableFormat,
): AsyncGenerator<string | Uint8Array> {
  if (kind === "archive") yield* writeArchive(await source.archive());
  else yield* writeTable(await makeTable(source, kind), format);
}

async function makeTable(source: HistorySource, kind: Exclude<ExportKind, "archive">): Promise<OutputTable> {
  switch (kind) {
    case "results":
      return { ...RESULTS_TABLE, rows: listResultRows(await source.results()) };
    case "standings":
      return {
        name: "Slalom standings",
        columns: ["rank", "user_id", "total"],
        rounded: { csv: ["total"], xlsx: ["total"] },
        rows: (await source.standings()).map(({ place, player, total }) => [place, player, total]),
      };
    case "points":
      return {
        name: "Slalom points",
        columns: ["game_id", "user_id", "rank", "points", "total"],
        rounded: { csv: ["total"], xlsx: ["points", "total"] },
        rows: computePointRows(await source.results()),
      };
  }
}

function* listResultRows({ results }: StoredResults): OutputTable["rows"] {
  for (const { gameId, rank, player, score } of results) yield [gameId, rank, player, score];
}

function* computePointRows({ results, gaps }: StoredResults): OutputTable["rows"] {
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
