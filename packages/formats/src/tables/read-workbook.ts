/**
 * Opens an .xlsx workbook, and reads the parts that its sheets share. The libraries for this job either drop each cell's
 * format and errors, or take gigabytes for a large workbook.
 */
import { posix } from "node:path";
import { makeFileError, type UserFile } from "../user-file";
import { Sheet } from "./read-sheet";
import { MAX_ROWS } from "./row";
import { type Calculation, type NumberFormat, TextCollector } from "./workbook-cells";
import { ZipOfXml } from "./zip-xml";

/** The most strings, or styles, that a workbook may list. */
const MAX_SHARED = 4 * MAX_ROWS;

interface Relation {
  readonly type: string;
  readonly path: string;
}

export async function openWorkbook(file: UserFile): Promise<Sheet[]> {
  const zip = await ZipOfXml.open(file);
  const path = findPart(await readRelations(zip, ""), "officeDocument");
  const relations = path?.endsWith(".xml") ? await readRelations(zip, path) : new Map<string, Relation>();

  const namesByPath = new Map<string, string>();
  let calculation: Calculation = "automatic";
  await zip.read(relations.size > 0 ? path : undefined, {
    open: (tag, attributes) => {
      if (attributes.calcMode === "manual") calculation = "manual";
      if (/^(1|true)$/.test(attributes.fullCalcOnLoad ?? "")) calculation = "pending";
      if (tag !== "sheet") return;
      const relation = relations.get(Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1] ?? "");
      // A sheet of another type holds only a chart.
      if (relation?.type !== "worksheet") return;
      if (!zip.has(relation.path)) throw zip.damaged(relation.path, "it is missing");
      namesByPath.set(relation.path, attributes.name ?? "");
    },
  });
  if (namesByPath.size === 0) {
    const what = zip.has("content.xml")
      ? "an OpenDocument file"
      : "a zip file, but not an .xlsx workbook with a worksheet";
    throw makeFileError(file, undefined, `it is ${what}: save the table as .xlsx or CSV`);
  }
  const workbook = {
    file,
    zip,
    calculation,
    strings: await readStrings(zip, findPart(relations, "sharedStrings")),
    formats: await readFormats(zip, findPart(relations, "styles")),
  };
  return [...namesByPath].map(([sheetPath, name]) => new Sheet(workbook, name, sheetPath));
}

/** The parts that a part refers to, by id. The empty path stands for the whole file. */
async function readRelations(zip: ZipOfXml, part: string): Promise<Map<string, Relation>> {
  const relations = new Map<string, Relation>();
  const folder = posix.dirname(part);
  await zip.read(posix.join(folder, "_rels", `${posix.basename(part)}.rels`), {
    open: (_, { Id: id, Type: type = "", Target: target = "" }) => {
      if (id) relations.set(id, { type: posix.basename(type), path: posix.resolve("/", folder, target).slice(1) });
    },
    isDone: () => relations.size > MAX_ROWS,
  });
  return relations;
}

function findPart(relations: ReadonlyMap<string, Relation>, wantedType: string): string | undefined {
  return [...relations.values()].find(({ type }) => type === wantedType)?.path;
}

async function readStrings(zip: ZipOfXml, path = ""): Promise<string[]> {
  const strings: string[] = [];
  const collector = new TextCollector();
  await zip.read(path, {
    open: (tag) => collector.open(tag),
    close: (tag, text) => {
      if (tag !== "si") collector.close(tag, text);
      else if (strings.push(collector.take() ?? "") > MAX_SHARED)
        throw zip.damaged(path, `it has over ${MAX_SHARED} strings`);
    },
  });
  return strings;
}

/** By the index of a cell's style. */
async function readFormats(zip: ZipOfXml, path = ""): Promise<NumberFormat[]> {
  const codes = new Map<string, string>();
  const formats: NumberFormat[] = [];
  let isInCellStyles = false;
  await zip.read(path, {
    open: (tag, { numFmtId: id = "0", formatCode = "" }) => {
      if (tag === "numFmt") codes.set(id, formatCode);
      if (tag === "xf" && isInCellStyles) formats.push(codes.get(id) ?? Number(id));
      if (codes.size + formats.length > MAX_SHARED) throw zip.damaged(path, `it has over ${MAX_SHARED} styles`);
      isInCellStyles ||= tag === "cellXfs";
    },
    close: (tag) => {
      isInCellStyles &&= tag !== "cellXfs";
    },
  });
  return formats;
}
