import { type TableFormat, writeTable } from "../tables/write-table";
import { makeArchive } from "./archive";
import { type HistorySource, readExportTable, TABLE_KINDS } from "./export-tables";

export const EXPORT_KINDS = [...TABLE_KINDS, "archive"] as const;

/** The file, in pieces. An archive is always JSON. */
export async function* writeHistory(
  source: HistorySource,
  kind: (typeof EXPORT_KINDS)[number],
  format: TableFormat,
): AsyncGenerator<string | Uint8Array> {
  yield* kind === "archive"
    ? makeArchive(await source.archive())
    : writeTable(await readExportTable(source, kind), format);
}
