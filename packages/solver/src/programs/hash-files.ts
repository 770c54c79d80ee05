/**
 * Hashes files in a child process. A command may name the team's database, under any name or link. If this process opened
 * and closed that file, it would lose all of SQLite's locks on it, and the database could then be corrupted.
 */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { removeSecrets } from "./process-group";

/**
 * Prints a line for each file: its SHA-256, or nothing. An SQLite database in WAL mode (byte 18 is 2) gets nothing, because
 * it is live data such as Slalom's own, which would give the program a new version in every game.
 */
const SCRIPT = `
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

/** The paths must be absolute. A file that cannot be read, or is a live database, gets "". */
export async function hashFiles(paths: readonly string[]): Promise<string[]> {
  if (paths.length === 0) return [];
  const env = { ...removeSecrets(process.env), NODE_OPTIONS: "" };
  const { stdout } = await promisify(execFile)(process.execPath, ["-e", SCRIPT, ...paths], { env, windowsHide: true });
  return stdout.split("\n").slice(0, paths.length);
}
