/**
 * Reads the sheets of an .xlsx workbook. The libraries for this job overflow their stack on a large file, read phonetic
 * guides as names, or drop merged cells, formulas and formats.
 */
import { posix } from "node:path";
import { makeFileError, quote, type UserFile } from "../user-file";
import { type NumberFormat, readSheet, TextCollector } from "./read-sheet";
import { HEAD_ROWS, type RowSource } from "./rows";
import { type ReadPart, withZip } from "./zip-xml";

type Relation = Record<"id" | "type" | "path", string>;

/** The sheet that the user has named, or else all of them. */
export const readWorkbook = (file: UserFile): Promise<RowSource[]> => withZip(file, (read) => readSheets(file, read));

async function readSheets(file: UserFile, read: ReadPart): Promise<RowSource[]> {
  const path = findPart(await readRelations(read, ""), "officeDocument");
  if (!path?.endsWith(".xml"))
    throw makeFileError(file, undefined, "it is a zip file, but no .xlsx workbook: save the table as .xlsx or CSV");
  const relations = await readRelations(read, path);
  const sheets: { name: string; path: string }[] = [];
  let isStale = false;
  await read(path, (tag, attributes) => {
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
  const text = new TextCollector();
  await read(findPart(relations, "sharedStrings"), (tag, _, more) =>
    tag === "si" ? strings.push(text.take() ?? "") : text.add(tag, more),
  );
  const codes = new Map<string, string>();
  const formats: NumberFormat[] = [];
  await read(findPart(relations, "styles"), (tag, { numFmtId: id = "0", formatCode = "" }) => {
    if (tag === "numFmt") codes.set(id, formatCode);
    if (tag === "xf") formats.push(codes.get(id) ?? Number(id));
    // The list of named styles, which comes first, has `xf` tags too.
    if (tag === "cellStyleXfs") formats.length = 0;
  });

  const sources: RowSource[] = [];
  for (const sheet of chosen) {
    const rows = await readSheet({ file, read, strings, formats, isStale }, sheet.path);
    sources.push({ sheet: sheet.name, head: rows.slice(0, HEAD_ROWS), readRows: (onRow) => rows.forEach(onRow) });
  }
  return sources;
}

const findPart = (relations: Relation[], wanted: string): string | undefined =>
  relations.find(({ type }) => type === wanted)?.path;

/** The parts that a part refers to. The empty path stands for the whole file. */
async function readRelations(read: ReadPart, part: string): Promise<Relation[]> {
  const relations: Relation[] = [];
  const folder = posix.dirname(part);
  const add = (_: string, { Id: id, Type = "", Target = "" }: Record<string, string>): unknown =>
    id && relations.push({ id, type: posix.basename(Type), path: posix.resolve("/", folder, Target).slice(1) });
  await read(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), add, "optional");
  return relations;
}
