import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { describeError, InputError } from "@slalom/sim";
import type { Chooser } from "./choices";

const MIB = 1024 * 1024;

/** The most bytes that each kind of file may have. */
export const SIZE_LIMITS = {
  game: MIB,
  plan: MIB,
  users: MIB,
  env: MIB,
  games: 64 * MIB,
  history: 256 * MIB,
  /** An archive that comes through a pipe has to be kept in memory. One in a file has no limit. */
  pipedArchive: 2000 * MIB,
} as const;

type FileKind = keyof typeof SIZE_LIMITS;

export interface UserFile extends Chooser {
  /** What messages call the file. */
  readonly name: string;
  readonly bytes: Uint8Array;
  /** The encoding that the user has named. */
  readonly encoding?: string;
  /** Receives each assumption that could change the result. */
  readonly warn?: (message: string) => void;
}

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

/** An error that names the file, the line where there is one, and the cause. */
export function makeFileError(file: Pick<UserFile, "name">, line: number | undefined, cause: string): InputError {
  return new InputError(locate(file, line, cause));
}

export function warnAbout(file: UserFile, line: number | undefined, assumption: string): void {
  file.warn?.(locate(file, line, assumption));
}

function locate(file: Pick<UserFile, "name">, line: number | undefined, message: string): string {
  return `${file.name}${line === undefined ? "" : `, line ${line}`}: ${message}`;
}

/** A value from a file, fit to stand in a one-line message. */
export function quote(value: string): string {
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

/** Reads a file or, for `-`, standard input. Reading stops at the size limit of `kind`, which may depend on the first bytes. */
export async function loadFile(
  path: string,
  kind: FileKind | ((start: Uint8Array) => FileKind),
  encoding?: string,
  warn?: UserFile["warn"],
): Promise<UserFile> {
  const name = path === "-" ? "standard input" : path;
  try {
    const knownSize = path === "-" ? 0 : (await stat(path)).size;
    const chunks: Uint8Array[] = [];
    let size = 0;
    let limit = 0;
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      limit ||= SIZE_LIMITS[typeof kind === "string" ? kind : kind(chunk)];
      size += chunk.length;
      if (Math.max(size, knownSize) > limit)
        throw makeFileError({ name }, undefined, `it is over the limit of ${limit / MIB} MiB`);
      chunks.push(chunk);
    }
    return { name, encoding, warn, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read ${name}: ${describeFileError(error)}`);
  }
}
