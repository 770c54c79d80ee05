import { createWriteStream, existsSync } from "node:fs";
import { rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { causeOfFileError } from "@slalom/formats";
import { InputError } from "@slalom/sim";
import { writeOutput } from "./stdout";
import { log } from "./terminal";

export type Pieces = Iterable<string> | AsyncIterable<string | Uint8Array>;

/** Writes to standard output, or to a file that is then either whole or not there. */
export async function save(pieces: Pieces, path: string | undefined, mayReplace: boolean): Promise<void> {
  if (path === undefined || path === "-") {
    for await (const piece of pieces) await writeOutput(piece);
    return;
  }
  if (!mayReplace && existsSync(path)) throw new InputError(`${path} already exists: add --force to replace it`);

  const partial = `${path}.${process.pid}.partial`;
  try {
    await pipeline(pieces, createWriteStream(partial));
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    const isFileError = error instanceof Error && "syscall" in error;
    throw isFileError ? new InputError(`cannot write ${path}: ${causeOfFileError(error)}`) : error;
  }
  log(`Wrote ${path}`);
}
