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

const HASH_LENGTH = 8;
/** The standard streams, and the files beside a live database, are no part of a program. */
const NOT_HASHED = /^\/(dev\/(std|fd\/)|proc\/)|-(wal|shm|journal)$/;
const hashesByPath = new Map<string, { signature: string; hash: string }>();
/** One command at a time, so that a stalled disk holds only one of the threads that Node also needs for DNS. */
const inTurn = pLimit(1);

/**
 * A child process runs this. A command may name the team's database, under any name or link. If this process opened and
 * closed that file, it would lose all of SQLite's locks on it, and the database could then be corrupted.
 *
 * It prints a file's SHA-256, unless the file cannot be read, or is an SQLite database in WAL mode (byte 18 is 2). That is
 * live data such as Slalom's own, which would give the program a new version in every game.
 */
const HASH_SCRIPT = `
const hash = require("node:crypto").createHash("sha256");
require("node:fs").createReadStream(process.argv[1])
  .once("data", (start) => start.toString("latin1", 0, 15) === "SQLite format 3" && start[18] === 2 && process.exit())
  .on("error", () => process.exit())
  .pipe(hash.setEncoding("hex"))
  .pipe(process.stdout);`;

/** The result of a hashing that Ctrl-C ended. The process is about to stop, so none is started after it. */
let interrupted: FileHashes | undefined;

/** Never rejects. If the hashing fails, the result equals no stored one, so no file is taken to be unchanged. */
export function hashNamedFiles(command: string, cwd = process.cwd()): Promise<FileHashes> {
  const hashAll = async (): Promise<FileHashes> => {
    const entries = [];
    for (const { name, paths } of listNamedFiles(command, cwd)) entries.push([name, await hashFirstFile(paths)]);
    return Object.fromEntries(entries.filter(([, hash]) => hash));
  };
  const giveUp = (error: { signal?: string }): FileHashes => {
    const unknown = { "(not hashed)": randomUUID().slice(0, HASH_LENGTH) };
    if (error.signal === "SIGINT") interrupted = unknown;
    return unknown;
  };
  return inTurn(() => interrupted ?? hashAll().catch(giveUp));
}

/** The hash of the first path that is a plain file. Unlike opening a file, `stat` leaves its locks alone. */
async function hashFirstFile(paths: readonly string[]): Promise<string | undefined> {
  for (const path of paths.filter((each) => !NOT_HASHED.test(each))) {
    const stats = await stat(path).catch(() => undefined);
    if (!stats?.isFile()) continue;
    const signature = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
    if (hashesByPath.get(path)?.signature !== signature) {
      // It starts sooner without the certificates and the flags that are meant for us.
      const env = { ...withoutSecrets(process.env), NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
      const { stdout } = await promisify(execFile)(process.execPath, ["-e", HASH_SCRIPT, path], {
        env,
        windowsHide: true,
      });
      hashesByPath.set(path, { signature, hash: stdout.slice(0, HASH_LENGTH) });
    }
    return hashesByPath.get(path)?.hash;
  }
  return undefined;
}

export function computeFilesVersion(hashes: FileHashes): string {
  return createHash("sha256").update(JSON.stringify(hashes)).digest("hex").slice(0, HASH_LENGTH);
}

/** Each word that may be a file, with the places to look. A file that output is redirected to is no part of the program. */
function listNamedFiles(command: string, cwd: string): { name: string; paths: string[] }[] {
  const searchPath = (process.env.PATH ?? "").split(delimiter);
  const words = parse(command, process.env, { escape: process.platform === "win32" ? "^" : "\\" });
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
