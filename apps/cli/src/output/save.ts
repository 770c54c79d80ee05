import { createWriteStream, existsSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { Option } from "@commander-js/extra-typings";
import { refuseDatabaseFile } from "@slalom/db/database-files";
import { describeFileError } from "@slalom/formats";
import { TABLE_FORMATS, type TableFormat } from "@slalom/formats/tables";
import { InputError } from "@slalom/runtime";
import { expandHome } from "../settings";
import { writeOutput } from "./stdout";
import { log } from "./terminal";

type Pieces = Iterable<string> | AsyncIterable<string | Uint8Array>;

export const formatOption = new Option(
  "--format <format>",
  "the format of a table (default: the extension of --out, or else csv)",
).choices(TABLE_FORMATS);

/** The format for `--out`: the one that `--format` names, or else the one that the file's extension names, or else CSV. */
export function chooseFormat(path: string | undefined, named: TableFormat | undefined): TableFormat {
  const extension = /\.(\w+)$/.exec(path ?? "")?.[1]?.toLowerCase() ?? "";
  const format = named ?? TABLE_FORMATS.find((each) => each === extension) ?? "csv";
  if (["xls", "ods", "tsv"].includes(extension) || (extension === "xlsx" && format !== "xlsx"))
    throw new InputError(`export would write ${format.toUpperCase()}, so ${path} would be misnamed`);
  if (format === "xlsx" && (path ?? "-") === "-" && process.stdout.isTTY)
    throw new InputError("a workbook cannot be shown in a terminal: add --out FILE.xlsx");
  return format;
}

/** Writes to standard output or to a file. A write that fails leaves no partial file behind. */
export async function save(pieces: Pieces, out: string | undefined, mayReplace = false): Promise<void> {
  if (out === undefined || out === "-") {
    for await (const piece of pieces) await writeOutput(piece);
    return;
  }
  const path = expandHome(out);
  refuseDatabaseFile(path);
  if (!mayReplace && existsSync(path)) throw new InputError(`${path} already exists: add --force to replace it`);

  const partial = `${path}.${process.pid}.partial`;
  try {
    await pipeline(pieces, createWriteStream(partial));
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    const isFileError = error instanceof Error && "syscall" in error;
    throw isFileError ? new InputError(`cannot write ${path}: ${describeFileError(error)}`) : error;
  }
  log(`Wrote ${path}`);
}
