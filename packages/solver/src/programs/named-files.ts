/** Hashes the files that a command names, since those hashes are the best available version of a program. */
import { createHash } from "node:crypto";
import { stat } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, resolve } from "node:path";
import pLimit from "p-limit";
import { parse } from "shell-quote";
import { hashFiles } from "./hash-files";

/** Hashes, by the names that the command uses. */
export type FileHashes = Readonly<Record<string, string>>;

interface FoundFile {
  readonly name: string;
  readonly path: string;
  /** Changes whenever the file does. */
  readonly signature: string;
}

const HASH_LENGTH = 8;
/** The standard streams, and the files beside a live database, are no part of a program. */
const NOT_HASHED = /^\/(dev\/(std|fd\/)|proc\/)|-(wal|shm|journal)$/;
const hashesByPath = new Map<string, { signature: string; hash: string }>();
/** One command at a time, so that a stalled disk holds only one of the threads that Node also needs for DNS. */
const inTurn = pLimit(1);

export function hashNamedFiles(command: string): Promise<FileHashes> {
  return inTurn(hashChangedFiles, command);
}

async function hashChangedFiles(command: string): Promise<FileHashes> {
  const files: FoundFile[] = [];
  for (const { name, paths } of listNamedFiles(command)) {
    const file = await findFile(name, paths);
    if (file) files.push(file);
  }
  const changed = files.filter(({ path, signature }) => hashesByPath.get(path)?.signature !== signature);
  const hashes = await hashFiles(changed.map(({ path }) => path));
  for (const [i, { path, signature }] of changed.entries())
    hashesByPath.set(path, { signature, hash: hashes[i]?.slice(0, HASH_LENGTH) ?? "" });
  const entries = files.map(({ name, path }) => [name, hashesByPath.get(path)?.hash]);
  return Object.fromEntries(entries.filter(([, hash]) => hash));
}

/** The first of the paths that is a plain file. Unlike opening a file, `stat` leaves its locks alone. */
async function findFile(name: string, paths: readonly string[]): Promise<FoundFile | undefined> {
  for (const path of paths.filter((each) => !NOT_HASHED.test(each))) {
    const stats = await stat(path).catch(() => undefined);
    if (stats?.isFile()) return { name, path, signature: `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` };
  }
  return undefined;
}

export function computeFilesVersion(hashes: FileHashes): string {
  return createHash("sha256").update(JSON.stringify(hashes)).digest("hex").slice(0, HASH_LENGTH);
}

/** Each word that may be a file, with the places to look. A file that output is redirected to is no part of the program. */
function listNamedFiles(command: string): { name: string; paths: string[] }[] {
  const searchPath = (process.env.PATH ?? "").split(delimiter);
  const words = splitWords(command);
  let folder = process.cwd();
  return words.flatMap((word, i) => {
    const before = words[i - 1];
    const operator = typeof before === "object" && "op" in before ? before.op : undefined;
    if (typeof word !== "string" || operator?.includes(">")) return [];
    const name = word.replace(/^[\w-]+=/, "");
    const path = resolve(folder, name.replace(/^~(?=\/)/, homedir()));
    if (before === "cd") folder = path;
    const isCommand = (i === 0 || operator !== undefined) && !/[\\/]/.test(name);
    return [{ name, paths: [...(isCommand ? searchPath.map((each) => resolve(each, name)) : []), path] }];
  });
}

function splitWords(command: string): ReturnType<typeof parse> {
  try {
    return parse(command, process.env, { escape: process.platform === "win32" ? "^" : "\\" });
  } catch {
    return command.split(/\s+/);
  }
}
