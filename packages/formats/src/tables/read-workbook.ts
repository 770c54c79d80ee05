/**
 * Reads the sheets of an .xlsx workbook. The libraries for this job overflow their stack on a large file, read phonetic
 * guides as names, or drop merged cells, formulas and formats.
 */
import { posix } from "node:path";
import { makeFileError, quote, type UserFile } from "../user-file";
import { type NumberFormat, readSheet, TextCollector } from "./read-sheet";
import { HEAD_ROWS, type RowSource } from "./rows";
import { withZip, type ZipOfXml } from "./zip-xml";

/** The sheet that the user has named, or else all of them. */
export function readWorkbook(file: UserFile): Promise<RowSource[]> {
  return withZip(file, async (zip) => {
    const path = (await readRelations(zip, "")).find(({ type }) => type === "officeDocument")?.path;
    if (!path?.endsWith(".xml"))
      throw makeFileError(file, undefined, "it is a zip file, but no .xlsx workbook: save the table as .xlsx or CSV");
    const relations = await readRelations(zip, path);
    const sheets: { name: string; path: string }[] = [];
    let isStale = false;
    await zip.read(path, (tag, attributes) => {
      isStale ||= attributes.calcMode === "manual" || /^(1|true)$/.test(attributes.fullCalcOnLoad ?? "");
      const id = Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
      const relation = tag === "sheet" ? relations.find((each) => each.id === id) : undefined;
      // A sheet of another type holds only a chart.
      if (relation?.type === "worksheet") sheets.push({ name: attributes.name ?? "", path: relation.path });
    });
    const chosen = sheets.filter(({ name }) => name === (file.sheet ?? name));
    const names = sheets.map(({ name }) => quote(name)).join(", ");
    if (file.sheet !== undefined && chosen.length === 0)
      throw makeFileError(file, undefined, `it has no sheet named ${quote(file.sheet)}, only ${names}`);

    const findPart = (wanted: string): string | undefined => relations.find(({ type }) => type === wanted)?.path;
    const strings = await readStrings(zip, findPart("sharedStrings"));
    const formats = await readFormats(zip, findPart("styles"));
    const sources: RowSource[] = [];
    for (const sheet of chosen) {
      const rows = await readSheet({ file, zip, strings, formats, isStale }, sheet.path);
      sources.push({ sheet: sheet.name, head: rows.slice(0, HEAD_ROWS), readRows: (onRow) => rows.forEach(onRow) });
    }
    return sources;
  });
}

/** The parts that a part refers to. The empty path stands for the whole file. */
async function readRelations(zip: ZipOfXml, part: string): Promise<{ id: string; type: string; path: string }[]> {
  const relations: { id: string; type: string; path: string }[] = [];
  const folder = posix.dirname(part);
  const path = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
  await zip.read(zip.has(path) ? path : undefined, (_, { Id: id, Type = "", Target = "" }) => {
    if (id) relations.push({ id, type: posix.basename(Type), path: posix.resolve("/", folder, Target).slice(1) });
  });
  return relations;
}

async function readStrings(zip: ZipOfXml, path: string | undefined): Promise<string[]> {
  const strings: string[] = [];
  const text = new TextCollector();
  await zip.read(path, (tag, _, more) => (tag === "si" ? strings.push(text.take() ?? "") : text.add(tag, more)));
  return strings;
}

/** The number format of each cell style. The list of named styles, which comes first, has `xf` tags too. */
async function readFormats(zip: ZipOfXml, path: string | undefined): Promise<NumberFormat[]> {
  const codes = new Map<string, string>();
  const formats: NumberFormat[] = [];
  await zip.read(path, (tag, { numFmtId: id = "0", formatCode = "" }) => {
    if (tag === "numFmt") codes.set(id, formatCode);
    if (tag === "xf") formats.push(codes.get(id) ?? Number(id));
    if (tag === "cellStyleXfs") formats.length = 0;
  });
  return formats;
}
