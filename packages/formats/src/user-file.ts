import { createReadStream } from "node:fs";
import { getSystemErrorMap } from "node:util";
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

export type Named = Pick<UserFile, "name">;
/** The number of a line, or words such as "item 3". */
export type Place = number | string | undefined;

/** Without the code, the call and the path that Node's own message has. */
export function describeFileError(error: unknown): string {
  const { code, errno = 0 } = error as NodeJS.ErrnoException;
  if (code === "ENOENT") return "there is no such file or folder";
  return code === "EISDIR" ? "it is a folder" : (getSystemErrorMap().get(errno)?.[1] ?? describeError(error));
}

export function makeFileError(file: Named, place: Place, cause: string): InputError {
  const where = place === undefined ? "" : `, ${typeof place === "number" ? "line " : ""}${place}`;
  return new InputError(`${file.name}${where}: ${cause}`);
}

export const warnAbout = (file: UserFile, place: Place, remark: string): void =>
  file.warn?.(makeFileError(file, place, remark).message);

/** A value from a file, fit to stand in a one-line message. */
export const quote = (value: string): string => JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);

/** Reads a file or, for `-`, standard input. Reading stops at the size limit of `kind`. */
export async function loadFile(
  path: string,
  kind: keyof typeof SIZE_LIMITS,
  encoding?: string,
  warn?: UserFile["warn"],
): Promise<UserFile> {
  const name = path === "-" ? "standard input" : path;
  try {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: MIB })) {
      size += chunk.length;
      if (size > SIZE_LIMITS[kind])
        throw makeFileError({ name }, undefined, `it is over the limit of ${SIZE_LIMITS[kind] / MIB} MiB`);
      chunks.push(chunk);
    }
    return { name, encoding, warn, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot read ${name}: ${describeFileError(error)}`);
  }
}
