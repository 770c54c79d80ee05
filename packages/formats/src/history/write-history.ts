/** Writes a stored contest as one of three tables, or as an archive. */
import { rankPoints, type Standing } from "@slalom/sim";
import { type OutputTable, type TableFormat, writeTable } from "../tables/write-table";
import { type Archive, type ArchivedGame, writeArchive } from "./archive";

type Result = ArchivedGame["results"][number] & { gameId: number };

/** A stored contest, of which only the part that is asked for is read. */
interface HistorySource {
  /** By game and rank, with the gaps as they were at the same moment. */
  results(): Promise<{ results: readonly Result[]; gaps: Archive["gaps"] }>;
  standings(): Promise<readonly Standing[]>;
  archive(): Promise<Archive>;
}

export const EXPORT_KINDS = ["results", "standings", "points", "archive"] as const;
export const RESULTS_TABLE = { name: "Slalom results", columns: ["game_id", "rank", "user_id", "score"] };

const STANDINGS_TABLE = { name: "Slalom standings", columns: ["rank", "user_id", "total"] };
const POINTS_TABLE = { name: "Slalom points", columns: ["game_id", "user_id", "rank", "points", "total"] };

/** The file, in pieces. An archive is always JSON. */
export async function* writeHistory(
  source: HistorySource,
  kind: (typeof EXPORT_KINDS)[number],
  format: TableFormat,
): AsyncGenerator<string | Uint8Array> {
  if (kind === "archive") return yield* writeArchive(await source.archive());
  if (kind === "standings") {
    const rows = (await source.standings()).map(({ place, player, total }) => [place, player, total]);
    return yield* writeTable({ ...STANDINGS_TABLE, rounded: ["total"], rows }, format);
  }
  const { results, gaps } = await source.results();
  if (kind === "results") return yield* writeTable({ ...RESULTS_TABLE, rows: listResultRows(results) }, format);
  const rounded = format === "xlsx" ? ["points", "total"] : ["total"];
  yield* writeTable({ ...POINTS_TABLE, rounded, rows: computePointRows(results, [...gaps]) }, format);
}

function* listResultRows(results: readonly Result[]): OutputTable["rows"] {
  for (const { gameId, rank, player, score } of results) yield [gameId, rank, player, score];
}

function* computePointRows(results: readonly Result[], gapsAhead: Archive["gaps"]): OutputTable["rows"] {
  const totals = new Map<string, bigint>();
  const add = (player: string, points: bigint): unknown => totals.set(player, (totals.get(player) ?? 0n) + points);
  for (const { gameId, rank, player } of results) {
    while (gapsAhead[0] && gapsAhead[0].firstGameId <= gameId)
      for (const each of gapsAhead.shift()?.players ?? []) add(each.player, BigInt(each.points));
    const points = rankPoints(rank, gameId);
    add(player, points);
    yield [gameId, player, rank, points, totals.get(player) ?? null];
  }
}
