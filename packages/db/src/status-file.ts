/**
 * The bot's heartbeat, in a file beside the database. The file can be written and read while the database cannot, and
 * this module does not load the database's client.
 */
import { constants, readFileSync } from "node:fs";
import { realpath, writeFile } from "node:fs/promises";
import * as z from "zod";
import { resolveLinks } from "./database-files";
import type { Heartbeat as Row } from "./generated/client";

export type Heartbeat = Omit<Row, "id">;

export const HEARTBEAT_MS = 2000;
/** The file keeps this size and is overwritten in place, so it needs no new space on a full disk. */
const FILE_BYTES = 4096;
/** A reader that overlaps a write can see parts of two heartbeats. */
const READ_ATTEMPTS = 2;

/** Earlier releases wrote fewer fields. */
const text = z.string().nullable().catch(null);
const number = z.number().nullable().catch(null);
const heartbeatSchema = z.object({
  at: z.number(),
  activity: z.string(),
  isStopped: z.boolean(),
  planner: z.string(),
  policy: z.string(),
  backlog: z.number(),
  missedGames: z.number().catch(0),
  latency: number,
  pid: number,
  contestId: number,
  version: text,
  stopReason: text,
  writeError: text,
  serverError: text,
  planners: text,
  diagnosis: text,
});

/** Never rejects. Where the file cannot be written, readers go by the heartbeat in the database. */
export async function writeStatusFile(dbFile: string, heartbeat: Heartbeat): Promise<void> {
  const json = Buffer.from(JSON.stringify(heartbeat));
  const padded = Buffer.alloc(Math.ceil(json.length / FILE_BYTES) * FILE_BYTES, " ");
  // The line break ends the heartbeat, since an earlier and longer one may have left bytes behind.
  padded.write(`${json}\n`);
  const file = `${await realpath(dbFile).catch(() => dbFile)}-status`;
  await writeFile(file, padded, { flag: constants.O_WRONLY | constants.O_CREAT }).catch(() => {});
}

export function readStatusFile(dbFile: string): Heartbeat | null {
  for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
    try {
      const [line = ""] = readFileSync(`${resolveLinks(dbFile)}-status`, "utf8").split("\n");
      return heartbeatSchema.parse(JSON.parse(line));
    } catch {
      // The file is missing, damaged or being written.
    }
  }
  return null;
}
