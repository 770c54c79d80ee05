import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { describeError, InputError } from "@slalom/runtime";

const MIB = 1024 * 1024;

/** The most bytes that each kind of file may have. */
export const SIZE_LIMITS = { game: MIB, plan: MIB, users: MIB, env: MIB, games: 64 * MIB, history: 256 * MIB } as const;

export interface UserFile {
  /** What messages call the file. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The encoding that the user has named. */
  readonly encoding?: string;
  /** The sheet of a workbook that the user has named. */
  readonly sheet?: string;
  /** Is told of what was left out, and of what looks wrong. */
  readonly warn?: (message: string) => void;
}

/** The number of a line, or words such as "item 3". */
export type Place = number | string | undefined;

const SYSTEM_CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the size limit",
  EROFS: "the file system is read-only",
};

export function describeFileError(error: unknown): string {
  return SYSTEM_CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? describeError(error);
}

export function makeFileError(file: Pick<UserFile, "name">, place: Place, cause: string): InputError {
  const where = place === undefined ? "" : `, ${typeof place === "number" ? "line " : ""}${place}`;
  return new InputError(`${file.name}${where}: ${cause}`);
}

export function warnAbout(file: UserFile, place: Place, remark: string): void {
  file.warn?.(makeFileError(file, place, remark).message);
}

/** A value from a file, fit to stand in a one-line message. */
export function quote(value: string): string {
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

/** Reads a file or, for `-`, standard input. Reading stops at the size limit of `kind`. */
export async function loadFile(
  path: string,
  kind: keyof typeof SIZE_LIMITS,
  encoding?: string,
  warn?: UserFile["warn"],
): Promise<UserFile> {
  const name = path === "-" ? "standard input" : path;
  try {
    const knownSize = path === "-" ? 0 : (await stat(path)).size;
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (Math.max(size, knownSize) > SIZE_LIMITS[kind])
        throw makeFileError({ name }, undefined, `it is over the limit of ${SIZE_LIMITS[kind] / MIB} MiB`);
      chunks.push(chunk);
    }
    return { name, encoding, warn, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read ${name}: ${describeFileError(error)}`);
  }
}
