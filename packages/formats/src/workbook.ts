import { InputError } from "@slalom/sim";
import { fileError, type UserFile } from "./user-file";

/** A row of a sheet, or of delimited text. */
export interface Row {
  readonly line: number;
  /** Trimmed. */
  readonly cells: readonly string[];
}

/** Ten times the real contest unpacks to about 70 MiB. */
const MAX_UNPACKED_MIB = 128;

function startsWith({ bytes }: UserFile, hex: string): boolean {
  return Buffer.from(bytes.subarray(0, 4)).toString("hex") === hex;
}

export function isWorkbook(file: UserFile): boolean {
  if (startsWith(file, "d0cf11e0"))
    throw fileError(file, undefined, "it is an old .xls or a protected workbook: save it as .xlsx or CSV");
  return startsWith(file, "504b0304");
}

/** Every sheet's rows that are not empty. Numbers come as the digits that the file holds. */
export async function readSheets(file: UserFile, maxRows: number): Promise<{ name: string; rows: Row[] }[]> {
  const [{ unzipSync }, { default: readWorkbook }] = await Promise.all([
    import("fflate"),
    import("read-excel-file/universal"),
  ]);
  try {
    let unpacked = 0;
    unzipSync(file.bytes, {
      filter: ({ originalSize }) => {
        unpacked += originalSize;
        return false;
      },
    });
    if (unpacked > MAX_UNPACKED_MIB * 2 ** 20)
      throw fileError(file, undefined, `it unpacks to over the limit of ${MAX_UNPACKED_MIB} MiB`);

    const sheets = await readWorkbook(new Uint8Array(file.bytes).buffer, { parseNumber: (digits) => digits });
    return sheets.map(({ sheet, data }) => {
      if (data.length > maxRows) throw fileError(file, undefined, `it is over the limit of ${maxRows} rows`);
      const rows = data.map((cells, i) => ({ line: i + 1, cells: cells.map(textOf) }));
      return { name: sheet, rows: rows.filter(({ cells }) => cells.some(Boolean)) };
    });
  } catch (error) {
    throw error instanceof InputError
      ? error
      : fileError(file, undefined, "it is a zip file, but not an .xlsx workbook that can be read");
  }
}

function textOf(cell: unknown): string {
  return cell instanceof Date ? cell.toISOString().replace("T00:00:00.000Z", "") : String(cell ?? "").trim();
}
