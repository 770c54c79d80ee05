import { InputError } from "@slalom/sim";
import writeXlsx, { type Cell } from "write-excel-file/universal";
import { type ExportTable, roundForSpreadsheet, sheetNameOf, type TableKind, toSpreadsheetCell } from "./export-tables";

/** The whole workbook is made in memory. */
const LIMITS = { rows: 500_000, characters: 100_000_000 };
const RANK_POINTS = ["points", "total"];
const WIDE_COLUMNS = /user_id|points|total/;
/** What XML cannot hold, and text that looks like the format's own escape. */
const NEEDS_ESCAPE = /[\p{Cc}\p{Noncharacter_Code_Point}\uFFFD]|_(?=x[\da-f]{4}_)/giu;

/** Names are text cells, so they need no apostrophe. Each column of rank points is there again as numbers. */
export async function makeWorkbook(kind: TableKind, { columns, rows }: ExportTable): Promise<Uint8Array> {
  const doubled = columns.filter((name) => RANK_POINTS.includes(name));
  const header = [...columns, ...doubled.map((name) => `${name}_rounded`)];
  const data: Cell[][] = [header.map((value) => ({ value, fontWeight: "bold" }))];
  let characters = 0;
  for (const row of rows) {
    const values = [
      ...row.map(toSpreadsheetCell),
      ...doubled.map((name) => roundForSpreadsheet(row[columns.indexOf(name)])),
    ];
    characters += values.join("").length;
    if (data.push(values.map(toCell)) > LIMITS.rows + 1 || characters > LIMITS.characters)
      throw new InputError(
        `a workbook takes up to ${LIMITS.rows} rows and ${LIMITS.characters} characters: export this one as CSV`,
      );
  }
  const widths = header.map((name) => ({ width: WIDE_COLUMNS.test(name) ? 22 : 10 }));
  const blob = await writeXlsx(data, { sheet: sheetNameOf(kind), columns: widths, stickyRowsCount: 1 }).toBlob();
  return new Uint8Array(await blob.arrayBuffer());
}

function toCell(value: string | number): Cell {
  if (value === "") return null;
  if (typeof value === "number") return value >= 1e9 && value < 1e15 ? { value, format: "0" } : value;
  // The library looks each text up in a plain object, so it would take "constructor" for one that it has seen.
  const escaped = value.replace(value in Object.prototype ? /^./g : NEEDS_ESCAPE, escapeCodeUnits);
  return { value: escaped, type: String, format: "@" };
}

function escapeCodeUnits(text: string): string {
  return text
    .split("")
    .map((unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`)
    .join("");
}
