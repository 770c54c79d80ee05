/** Hashes the files that a command names, which is as near as we can get to a program's version. */
import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { parse } from "shell-quote";

/** Hashes, by the names that the command uses. */
export type FileHashes = Readonly<Record<string, string>>;

const HASH_LENGTH = 8;
const known = new Map<string, { signature: string; hash: string }>();

export async function hashNamedFiles(command: string): Promise<FileHashes> {
  const hashes: Record<string, string> = {};
  for (const { name, paths } of listNamedFiles(command)) {
    for (const path of paths) {
      const hash = await hashFile(path).catch(() => undefined);
      if (hash === undefined) continue;
      hashes[name] = hash;
      break;
    }
  }
  return hashes;
}

export function versionOfFiles(hashes: FileHashes): string {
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
    return [{ name, paths: [...(isCommand ? searchPath.map((each) => join(each, name)) : []), path] }];
  });
}

function splitWords(command: string): ReturnType<typeof parse> {
  try {
    return parse(command, process.env, { escape: process.platform === "win32" ? "^" : "\\" });
  } catch {
    return command.split(/\s+/);
  }
}

/** A file is read again only when it has changed. Undefined for anything but a plain file. */
async function hashFile(path: string): Promise<string | undefined> {
  const stats = await stat(path);
  if (!stats.isFile()) return undefined;
  const signature = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  if (known.get(path)?.signature !== signature) {
    const hash = createHash("sha256");
    for await (const chunk of createReadStream(path)) hash.update(chunk);
    known.set(path, { signature, hash: hash.digest("hex").slice(0, HASH_LENGTH) });
  }
  return known.get(path)?.hash;
}
