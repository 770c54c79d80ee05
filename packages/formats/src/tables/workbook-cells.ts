/** What the value, type and format that a workbook stores for a cell mean. */
import { format, isDateFormat } from "numfmt";
import type { Assumption, Cell } from "./row";

/** A number format's code, or the id of a built-in format. */
export type NumberFormat = string | number;

/** Whether a workbook's formulas were calculated when it was saved, are calculated only on request, or never were. */
export type Calculation = "automatic" | "manual" | "pending";

interface StoredCell {
  /** The cell's `t` attribute. */
  readonly typeCode: string;
  /** Undefined if the cell stores no value, not even an empty one. */
  readonly text: string | undefined;
  readonly numberFormat: NumberFormat;
  readonly hasFormula: boolean;
}

/** General, 0 and text show a whole number as its digits. */
const PLAIN_FORMATS: readonly NumberFormat[] = [0, 1, 49, "General", "0", "@"];
/** Past 15 digits, a spreadsheet has rounded what was typed. */
const EXACT_WHOLE = /^-?\d{1,15}$/;
const TYPES = new Map<string, Cell["type"]>([
  ["e", "error"],
  ["b", "boolean"],
  ["d", "date"],
]);
const STORED_RESULT: Assumption = {
  topic: "formula",
  message:
    "the stored results of formulas were used, although the workbook says that they may be out of date. " +
    "To be sure, open the workbook in a spreadsheet, recalculate it, and save it",
};

/** The built-in formats of dates and times, those of East Asian locales included. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 58 && id !== 48 && id !== 49);

/** Undefined for an empty cell. */
export function interpretCell(stored: StoredCell, calculation: Calculation): Cell | undefined {
  const { typeCode, text = "", numberFormat, hasFormula } = stored;
  // Libraries that write formulas cannot calculate them, and store nothing or 0. Only a text result can really be empty.
  const hasNoResult = typeCode === "str" ? stored.text === undefined : text === "";
  if (hasFormula && (hasNoResult || (calculation === "pending" && /^0?$/.test(text))))
    return { text, type: "uncalculated" };
  if (text === "") return undefined;
  const cell = typeCode === "n" ? interpretNumber(text, numberFormat) : { text, type: TYPES.get(typeCode) };
  return hasFormula && calculation !== "automatic" ? { ...cell, assumptions: [STORED_RESULT] } : cell;
}

function interpretNumber(text: string, numberFormat: NumberFormat): Cell {
  const isExact = EXACT_WHOLE.test(text);
  if (PLAIN_FORMATS.includes(numberFormat)) return isExact ? { text } : { text, type: "number" };
  if (typeof numberFormat === "number") return { text, type: isBuiltInDate(numberFormat) ? "date" : "number" };
  if (isDateFormat(numberFormat)) return { text, type: "date" };
  const isPadding = isExact && /^[0\\ "-]+$/.test(numberFormat);
  return { text, type: "number", shown: isPadding ? format(numberFormat, Number(text), { throws: false }) : undefined };
}

/** Collects the runs of a string, without the phonetic readings that Japanese Excel adds. */
export class TextCollector {
  private runs: string | undefined;
  private value: string | undefined;
  private isPhonetic = false;

  open(tag: string): void {
    if (tag === "rPh") this.isPhonetic = true;
  }

  close(tag: string, text: string): void {
    if (tag === "rPh") this.isPhonetic = false;
    else if (tag === "v") this.value = text;
    else if (tag === "t" && !this.isPhonetic) this.runs = (this.runs ?? "") + text;
  }

  /** Some writers store a string twice, as runs and as a value. */
  take(): string | undefined {
    const text = this.runs ?? this.value;
    this.runs = undefined;
    this.value = undefined;
    return text
      ?.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
      .trim();
  }
}
