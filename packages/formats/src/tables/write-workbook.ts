import { InputError } from "@slalom/sim";
import writeXlsx, { type Cell, type Feature } from "write-excel-file/universal";
import { makeSpreadsheetRows, type OutputTable } from "./output-table";

/** The whole workbook is made in memory. */
const LIMITS = { rows: 500_000, characters: 100_000_000 };
/** A column is as wide as its longest cell, within these numbers of characters. */
const WIDTH = { least: 10, most: 40 };
/** Characters that XML cannot hold, and text that looks like the workbook format's own escape. */
const NEEDS_ESCAPE = /[\p{Cc}\p{Noncharacter_Code_Point}]|_(?=x[\da-f]{4}_)/giu;

/** Text goes into text cells, so it needs no apostrophe. */
export async function makeWorkbook(table: OutputTable): Promise<Uint8Array> {
  const data: Cell[][] = [];
  const widths: number[] = [];
  let characters = 0;
  for (const row of makeSpreadsheetRows(table, "xlsx")) {
    for (const [i, value] of row.entries()) {
      const { length } = `${value}`;
      characters += length;
      widths[i] = Math.min(WIDTH.most, Math.max(widths[i] ?? WIDTH.least, length + 2));
    }
    data.push(data.length === 0 ? row.map((value) => ({ value, fontWeight: "bold" })) : row.map(toCell));
    if (data.length > LIMITS.rows + 1 || characters > LIMITS.characters)
      throw new InputError(
        `a workbook takes up to ${LIMITS.rows} rows and ${LIMITS.characters} characters: export this table as CSV`,
      );
  }
  const sheet = { sheet: table.name, columns: widths.map((width) => ({ width })), stickyRowsCount: 1 };
  const blob = await writeXlsx(data, sheet, { features: [INLINE_TEXT] }).toBlob();
  return new Uint8Array(await blob.arrayBuffer());
}

function toCell(value: string | number): Cell {
  if (value === "") return null;
  if (typeof value === "number") return value >= 1e9 && value < 1e15 ? { value, format: "0" } : value;
  const text = value.replace(NEEDS_ESCAPE, escapeCodeUnits);
  // The library drops U+FFFD. It also looks text up in a plain object, where it finds names such as "constructor".
  if (text in Object.prototype || text.includes("\uFFFD"))
    return { type: "Formula", value: [...text].map((char) => char.codePointAt(0)).join(" ") };
  return { type: String, value: text, format: "@" };
}

/** Text that the library would lose passes through it as a formula of code points. This turns it back into a text cell. */
const INLINE_TEXT: Feature<Blob> = {
  files: {
    transform: {
      "xl/worksheets/sheet{id}.xml": {
        transform: (xml) =>
          xml.replace(/><f>([\d ]+)<\/f>/g, (_, codePoints: string) => {
            const text = codePoints.replace(/(\d+) ?/g, "&#$1;");
            return ` t="inlineStr"><is><t xml:space="preserve">${text}</t></is>`;
          }),
      },
    },
  },
};

function escapeCodeUnits(text: string): string {
  return text
    .split("")
    .map((unit) => `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`)
    .join("");
}
