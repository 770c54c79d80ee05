/** Reads one sheet of a workbook, a row at a time. */
import { makeFileError, type UserFile } from "../user-file";
import { type Cell, HEAD_ROWS, MAX_ROW_CHARS, MAX_ROWS, type Row } from "./row";
import { type Calculation, interpretCell, type NumberFormat, TextCollector } from "./workbook-cells";
import type { Attributes, ZipOfXml } from "./zip-xml";

interface Workbook {
  readonly file: UserFile;
  readonly zip: ZipOfXml;
  readonly strings: readonly string[];
  readonly formats: readonly NumberFormat[];
  readonly calculation: Calculation;
}

/** Merged cells. Only the top left one stores the value, which holds for all of them. */
interface MergedRange {
  readonly top: number;
  readonly bottom: number;
  readonly left: number;
  /** The wanted columns that the range covers. */
  readonly columns: readonly number[];
}

const MERGED_RANGE = /mergeCell\s+ref=["']([A-Z]+)(\d+):([A-Z]+)(\d+)["']/g;
const MAX_TAG_CHARS = 200;
/** A formatted sheet can list millions of empty cells and rows. Those that have an address affect no other cell's position. */
const EMPTY_CELL = /<c r="[^<>]*?(\/>|><\/c>)/g;
const EMPTY_ROW = /<row r="[^<>]*?(\/>|><\/row>)/g;

export class Sheet {
  constructor(
    private readonly workbook: Workbook,
    readonly name: string,
    private readonly path: string,
  ) {}

  async readHead(): Promise<Row[]> {
    const head: Row[] = [];
    await this.parse(
      (row) => head.push(row),
      () => head.length >= HEAD_ROWS,
    );
    return head.slice(0, HEAD_ROWS);
  }

  async readRows(afterLine: number, columns: readonly number[], onRow: (row: Row) => void): Promise<void> {
    const rangesByTop = await this.findMergedRanges(columns);
    const merged = new Map<number, { cell: Cell; bottom: number }>();
    await this.parse(({ line, cells }) => {
      if (line <= afterLine) return;
      for (const range of rangesByTop.get(line) ?? []) {
        const cell = cells.get(range.left);
        if (cell) for (const column of range.columns) merged.set(column, { cell, bottom: range.bottom });
      }
      for (const [column, { cell, bottom }] of merged) {
        if (line <= bottom) cells.set(column, cell);
        else merged.delete(column);
      }
      onRow({ line, cells });
    });
  }

  /** A sheet lists its merged ranges after its rows. Searching the text for them first is much faster than parsing it twice. */
  private async findMergedRanges(wanted: readonly number[]): Promise<Map<number, MergedRange[]>> {
    const rangesByTop = new Map<number, MergedRange[]>();
    let count = 0;
    let unsearched = "";
    for await (const piece of this.workbook.zip.readText(this.path)) {
      const text = unsearched + piece;
      const end = Math.max(text.lastIndexOf(">") + 1, text.length - MAX_TAG_CHARS);
      unsearched = text.slice(end);
      for (const [, from = "", top, to = "", bottom] of text.slice(0, end).matchAll(MERGED_RANGE)) {
        const left = parseColumn(from);
        const columns = wanted.filter((column) => column >= left && column <= parseColumn(to));
        if (columns.length === 0) continue;
        if (++count > MAX_ROWS)
          throw makeFileError(this.workbook.file, undefined, `it is over the limit of ${MAX_ROWS} merged ranges`);
        const range = { top: Number(top), bottom: Number(bottom), left, columns };
        const ranges = rangesByTop.get(range.top) ?? [];
        ranges.push(range);
        rangesByTop.set(range.top, ranges);
      }
    }
    return rangesByTop;
  }

  private parse(
    onRow: (row: { line: number; cells: Map<number, Cell> }) => void,
    isDone?: () => boolean,
  ): Promise<void> {
    const { file, zip, strings, formats, calculation } = this.workbook;
    const collector = new TextCollector();
    let line = 0;
    let lastFilledLine = 0;
    let cells = new Map<number, Cell>();
    let rowChars = 0;
    let column = -1;
    let attributes: Attributes = {};
    let hasFormula = false;

    const endCell = (): void => {
      const { t: typeCode = "n", s: style = 0 } = attributes;
      const value = collector.take();
      const text = typeCode === "s" && value ? strings[Number(value)] : value;
      if (value && text === undefined) throw zip.damaged(this.path, `row ${line} refers to a text that is missing`);
      const cell = interpretCell(
        { typeCode, text, hasFormula, numberFormat: formats[Number(style)] ?? 0 },
        calculation,
      );
      if (!cell) return;
      if (cells.has(column)) throw zip.damaged(this.path, `row ${line} has the same cell twice`);
      rowChars += cell.text.length + 1;
      if (rowChars > MAX_ROW_CHARS) throw makeFileError(file, line, `a row is over ${MAX_ROW_CHARS} characters`);
      cells.set(column, cell);
    };
    return zip.read(this.path, {
      isDone,
      shorten: (piece) => piece.replace(EMPTY_CELL, "").replace(EMPTY_ROW, ""),
      open: (tag, opened) => {
        if (tag === "c") {
          attributes = opened;
          column = opened.r ? parseColumn(opened.r) : column + 1;
          hasFormula = false;
        } else if (tag === "row") {
          line = Number(opened.r ?? line + 1);
          column = -1;
        } else if (tag === "f") hasFormula = true;
        else collector.open(tag);
      },
      close: (tag, text) => {
        if (tag === "c") endCell();
        else if (tag !== "row") collector.close(tag, text);
        else if (cells.size > 0) {
          if (!(line > lastFilledLine)) throw zip.damaged(this.path, `row ${line} is out of order`);
          lastFilledLine = line;
          onRow({ line, cells });
          cells = new Map();
          rowChars = 0;
        }
      },
    });
  }
}

/** 0 for `A7`, and 26 for `AA7`. */
function parseColumn(address: string): number {
  let column = 0;
  for (let i = 0; address.charCodeAt(i) >= 65; i++) column = 26 * column + address.charCodeAt(i) - 64;
  return column - 1;
}
