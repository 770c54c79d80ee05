/** Hashes the files that a command names, since those hashes are the best available version of a program. */
import { execFile } from "node:child_process";
import { createHash, randomUUID } from "node:crypto";
import { stat } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, resolve } from "node:path";
import { promisify } from "node:util";
import { withoutSecrets } from "@slalom/runtime/secrets";
import pLimit from "p-limit";
import { parse } from "shell-quote";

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

/**
 * Prints a line for each file: its SHA-256, or nothing. An SQLite database in WAL mode (byte 18 is 2) gets nothing, because
 * it is live data such as Slalom's own, which would give the program a new version in every game.
 */
const HASH_SCRIPT = `
async function hashFile(path) {
  const hash = require("node:crypto").createHash("sha256");
  let isFirst = true;
  for await (const chunk of require("node:fs").createReadStream(path)) {
    if (isFirst && chunk.toString("latin1", 0, 15) === "SQLite format 3" && chunk[18] === 2) return "";
    isFirst = false;
    hash.update(chunk);
  }
  return hash.digest("hex");
}
Promise.all(process.argv.slice(1).map((path) => hashFile(path).catch(() => "")))
  .then((lines) => console.log(lines.join("\\n")));`;

/** The result of a hashing that Ctrl-C ended. The process is about to stop, so none is started after it. */
let interrupted: FileHashes | undefined;

/** Never rejects. If the hashing fails, the result equals no stored one, so no file is taken to be unchanged. */
export function hashNamedFiles(command: string, cwd?: string): Promise<FileHashes> {
  const giveUp = (error: { signal?: string }): FileHashes => {
    const unknown = { "(not hashed)": randomUUID().slice(0, HASH_LENGTH) };
    if (error.signal === "SIGINT") interrupted = unknown;
    return unknown;
  };
  return inTurn(() => interrupted ?? hashChangedFiles(command, cwd).catch(giveUp));
}

/**
 * Hashes in a child process. A command may name the team's database, under any name or link. If this process opened and
 * closed that file, it would lose all of SQLite's locks on it, and the database could then be corrupted.
 */
async function hashFiles(paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const env = { ...withoutSecrets(process.env), NODE_OPTIONS: "" };
  const args = ["-e", HASH_SCRIPT, ...paths];
  return (await promisify(execFile)(process.execPath, args, { env, windowsHide: true })).stdout.split("\n");
}

async function hashChangedFiles(command: string, cwd = process.cwd()): Promise<FileHashes> {
  const files: FoundFile[] = [];
  for (const { name, paths } of listNamedFiles(command, cwd)) {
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
function listNamedFiles(command: string, cwd: string): { name: string; paths: string[] }[] {
  const searchPath = (process.env.PATH ?? "").split(delimiter);
  const words = splitWords(command);
  let folder = cwd;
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
