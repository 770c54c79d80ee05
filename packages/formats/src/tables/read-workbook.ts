/** Reads an .xlsx workbook. The libraries for that either drop each cell's format and errors, or take gigabytes for a large one. */
import { posix } from "node:path";
import { format, isDateFormat } from "numfmt";
import { fileError, type UserFile } from "../user-file";
import { HEADER_ROWS, MAX_ROWS, type Row, type TypedCell } from "./row";
import { type Attributes, ZipOfXml } from "./zip-xml";

export interface Sheet {
  readonly name: string;
  /** Those that are not empty. */
  readonly rows: Row[];
}

/** A number format's code, or the id of a built-in one. */
type NumberFormat = string | number;

/** The built-in formats of dates and times, those of East Asian locales included. */
const isBuiltInDate = (id: number): boolean =>
  (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 58 && id !== 48 && id !== 49);
/** General, 0 and text show a whole number as its digits. */
const PLAIN_FORMATS: readonly NumberFormat[] = [0, 1, 49, "General", "0", "@"];
/** Past 15 digits, a spreadsheet has rounded what was typed. */
const EXACT_WHOLE = /^-?\d{1,15}$/;
const MAX_COLUMNS = 16_384;

export function readWorkbook(file: UserFile): Sheet[] {
  const zip = new ZipOfXml(file);
  const path = readRelations(zip, "").find(({ type }) => type === "officeDocument")?.path;
  const relations = path?.endsWith(".xml") ? readRelations(zip, path) : [];
  const pathOf = (wanted: string): string | undefined => relations.find(({ type }) => type === wanted)?.path;
  if (!pathOf("worksheet")) {
    const isOpenDocument = zip.paths.includes("content.xml");
    const what = isOpenDocument ? "an OpenDocument file" : "a zip file, but not an .xlsx workbook with a worksheet";
    throw fileError(file, undefined, `it is ${what}: save the table as .xlsx or CSV`);
  }

  const parts = { strings: readStrings(zip, pathOf("sharedStrings")), formats: readFormats(zip, pathOf("styles")) };
  const sheets: { name: string; path: string }[] = [];
  zip.read(path, {
    open: (tag, attributes) => {
      const id = Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
      // A sheet may hold only a chart.
      const relation = relations.find((each) => each.id === id && each.type === "worksheet");
      if (tag === "sheet" && relation) sheets.push({ name: attributes.name ?? "", path: relation.path });
    },
  });
  return sheets.map(({ name, path }) => ({ name, rows: readRows(file, zip, path, parts) }));
}

/** What a part refers to. The empty path stands for the whole file. */
function readRelations(zip: ZipOfXml, part: string): { id: string; type: string; path: string }[] {
  const relations: { id: string; type: string; path: string }[] = [];
  const folder = posix.dirname(part);
  zip.read(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
    open: (_, { Id: id, Type: type = "", Target: target = "" }) => {
      if (id) relations.push({ id, type: posix.basename(type), path: posix.resolve("/", folder, target).slice(1) });
    },
  });
  return relations;
}

/** Collects the runs of a string, without the phonetic readings that Japanese Excel adds. */
class TextCollector {
  private text = "";
  private isPhonetic = false;

  open(tag: string): void {
    if (tag === "rPh") this.isPhonetic = true;
  }

  close(tag: string, text: string): void {
    if (tag === "rPh") this.isPhonetic = false;
    if ((tag === "t" || tag === "v") && !this.isPhonetic) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = "";
    return text
      .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
      .trim();
  }
}

function readStrings(zip: ZipOfXml, path: string | undefined): string[] {
  const [strings, collector]: [string[], TextCollector] = [[], new TextCollector()];
  zip.read(path, {
    open: (tag) => collector.open(tag),
    close: (tag, text) => (tag === "si" ? strings.push(collector.take()) : collector.close(tag, text)),
  });
  return strings;
}

/** By the index of a cell's style. */
function readFormats(zip: ZipOfXml, path: string | undefined): NumberFormat[] {
  const [codes, formats]: [Map<string, string>, NumberFormat[]] = [new Map(), []];
  let isInCellStyles = false;
  zip.read(path, {
    open: (tag, { numFmtId: id = "0", formatCode = "" }) => {
      if (tag === "numFmt") codes.set(id, formatCode);
      if (tag === "xf" && isInCellStyles) formats.push(codes.get(id) ?? Number(id));
      isInCellStyles ||= tag === "cellXfs";
    },
    close: (tag) => {
      isInCellStyles &&= tag !== "cellXfs";
    },
  });
  return formats;
}

function readRows(
  file: UserFile,
  zip: ZipOfXml,
  path: string,
  { strings, formats }: { strings: string[]; formats: NumberFormat[] },
): Row[] {
  const rows: Row[] = [];
  const collector = new TextCollector();
  let row: { line: number; cells: string[]; types?: Map<number, TypedCell> } = { line: 0, cells: [] };
  let [cell, column, hasFormula]: [Attributes, number, boolean] = [{}, -1, false];

  const endCell = (): void => {
    const value = collector.take();
    const type = typeOf(cell.t ?? "n", value, hasFormula, formats[Number(cell.s ?? 0)] ?? 0);
    const text = cell.t === "s" ? (strings[Number(value)] ?? "") : value;
    if (text === "" && !type) return;
    if (column >= MAX_COLUMNS) throw fileError(file, row.line, `it has a cell past column ${MAX_COLUMNS}`);
    while (row.cells.length < column) row.cells.push("");
    row.cells[column] = text;
    if (type) row.types = (row.types ?? new Map()).set(column, type);
  };
  zip.read(path, {
    open: (tag, attributes) => {
      if (tag === "row") [row, column] = [{ line: Number(attributes.r ?? row.line + 1), cells: [] }, -1];
      else if (tag === "c") [cell, column, hasFormula] = [attributes, columnOf(attributes.r) ?? column + 1, false];
      else if (tag === "f") hasFormula = true;
      else collector.open(tag);
    },
    close: (tag, text) => {
      if (tag === "c") endCell();
      else if (tag !== "row") collector.close(tag, text);
      else if (row.cells.length > 0 && rows.push(row) > MAX_ROWS + HEADER_ROWS)
        throw fileError(file, undefined, `it is over the limit of ${MAX_ROWS} rows`);
    },
  });
  return rows;
}

/** 0 for `A7`, and 26 for `AA7`. */
function columnOf(address: string | undefined): number | undefined {
  if (!address) return undefined;
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = 26 * column + address.charCodeAt(i) - 64;
  return column - 1;
}

function typeOf(code: string, value: string, hasFormula: boolean, numberFormat: NumberFormat): TypedCell | undefined {
  if (value === "") return hasFormula && code !== "str" ? { kind: "formula" } : undefined;
  if (code === "e") return { kind: "error" };
  if (code === "b") return { kind: "boolean" };
  if (code === "d") return { kind: "date" };
  if (code !== "n") return undefined;

  const isExact = EXACT_WHOLE.test(value);
  if (PLAIN_FORMATS.includes(numberFormat)) return isExact ? undefined : { kind: "number", shown: undefined };
  if (typeof numberFormat === "number")
    return isBuiltInDate(numberFormat) ? { kind: "date" } : { kind: "number", shown: undefined };
  if (isDateFormat(numberFormat)) return { kind: "date" };
  const isPadding = isExact && /^[0\\ "-]+$/.test(numberFormat);
  return { kind: "number", shown: isPadding ? format(numberFormat, Number(value), { throws: false }) : undefined };
}
