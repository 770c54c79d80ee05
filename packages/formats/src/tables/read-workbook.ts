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
    const parts = zip.has("_rels/.rels") ? await readRelations(zip, "") : [];
    const path = parts.find(({ type }) => type === "officeDocument")?.path;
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

    const strings: string[] = [];
    const formats: NumberFormat[] = [];
    for (const relation of relations) {
      if (relation.type === "sharedStrings") await readStrings(zip, relation.path, strings);
      if (relation.type === "styles") await readFormats(zip, relation.path, formats);
    }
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
  await zip.read(
    posix.join(folder, "_rels", `${posix.basename(part)}.rels`),
    (_, { Id: id, Type = "", Target = "" }) => {
      if (id) relations.push({ id, type: posix.basename(Type), path: posix.resolve("/", folder, Target).slice(1) });
    },
  );
  return relations;
}

function readStrings(zip: ZipOfXml, path: string, strings: string[]): Promise<void> {
  const collector = new TextCollector();
  return zip.read(path, (tag, _, text) =>
    tag === "si" ? strings.push(collector.take() ?? "") : collector.add(tag, text),
  );
}

/** Lists the number format of each cell style. Other lists of the part have `xf` tags too. */
function readFormats(zip: ZipOfXml, path: string, formats: NumberFormat[]): Promise<void> {
  const codes = new Map<string, string>();
  const list: NumberFormat[] = [];
  return zip.read(path, (tag, { numFmtId: id = "0", formatCode = "" }) => {
    if (tag === "numFmt") codes.set(id, formatCode);
    if (tag === "xf") list.push(codes.get(id) ?? Number(id));
    if (tag === "cellStyleXfs") list.length = 0;
    if (tag === "cellXfs") for (const format of list) formats.push(format);
  });
}
