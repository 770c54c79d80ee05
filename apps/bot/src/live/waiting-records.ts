/** Records that a bot could not store before it stopped wait in a file for the next bot on that database. */
import { mkdir, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { findStateFolder } from "@slalom/db/database-files";
import { formatCount, systemClock, waitAtMost } from "@slalom/runtime";
import type { StoredRecord } from "../contracts";

const WRITE_MS = 1200;

/** The database's own disk may be full or stalled, and the temporary folder is often on another. */
function listPlaces(dbFile: string): string[] {
  const folder = findStateFolder(dbFile);
  return [join(folder, "waiting.json"), join(tmpdir(), `slalom-${basename(folder)}-waiting.json`)];
}

export async function keepWaitingRecords(
  dbFile: string,
  records: readonly StoredRecord[],
  log: (line: string) => void,
): Promise<void> {
  const numGames = records.filter(({ kind }) => kind === "game").length;
  if (numGames === 0) return;
  const problem = `the records of ${formatCount(numGames, "game")} could not be stored`;
  for (const file of listPlaces(dbFile)) {
    const writing = mkdir(dirname(file), { recursive: true })
      .then(() => writeFile(file, JSON.stringify(records), { flag: "wx", mode: 0o600 }))
      .then(() => true);
    if (await waitAtMost(systemClock, WRITE_MS, writing).catch(() => false))
      return log(`${problem}. They wait in ${file}, and the next start stores them.`);
  }
  log(`${problem}, or kept anywhere else. The next start fetches those games from the server.`);
}

/** Removes the file. Its games get negative serials, which put them before this bot's own. */
export async function takeWaitingRecords(dbFile: string): Promise<StoredRecord[]> {
  const records: StoredRecord[] = [];
  for (const file of listPlaces(dbFile)) {
    try {
      if (process.getuid && (await stat(file)).uid !== process.getuid()) continue;
      const text = await readFile(file, "utf8");
      await rm(file);
      // Another process's monotonic clock means nothing here.
      records.push(...JSON.parse(text, (key, value) => (key === "monotonic" ? undefined : value)));
    } catch {
      // There is no such file, or a full disk cut it short.
    }
  }
  return records.map((record, i) =>
    record.kind === "game" ? { ...record, report: { ...record.report, serial: i - records.length } } : record,
  );
}
