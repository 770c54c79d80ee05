/** The bot's report on itself. It goes to the database and to a file beside it, which works while the database does not. */
import { closeSync, constants, openSync, readFileSync, realpathSync, writeSync } from "node:fs";
import type { DbClient } from "./database";
import type { Heartbeat as Row } from "./generated/client";

export type Heartbeat = Omit<Row, "id">;

export const HEARTBEAT_MS = 2000;
const ONLY_ROW = 1;
/** The file keeps this size and is overwritten in place, so it needs no new space on a full disk. */
const FILE_BYTES = 4096;

const statusFileOf = (dbFile: string): string => `${realpathSync(dbFile)}-status`;

export async function saveHeartbeat(db: DbClient, heartbeat: Heartbeat): Promise<void> {
  await db.heartbeat.upsert({ where: { id: ONLY_ROW }, create: { id: ONLY_ROW, ...heartbeat }, update: heartbeat });
}

export function writeStatusFile(dbFile: string, heartbeat: Heartbeat): void {
  const bytes = Buffer.alloc(FILE_BYTES, " ");
  bytes.write(JSON.stringify(heartbeat));
  try {
    const descriptor = openSync(statusFileOf(dbFile), constants.O_WRONLY | constants.O_CREAT);
    try {
      writeSync(descriptor, bytes);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Readers then go by the database.
  }
}

export function readStatusFile(dbFile: string): Heartbeat | null {
  try {
    return JSON.parse(readFileSync(statusFileOf(dbFile), "utf8"));
  } catch {
    return null;
  }
}

/** The later of the two reports, or null if no bot has used this database. */
export async function findHeartbeat(db: DbClient, dbFile: string): Promise<Row | null> {
  const row = await db.heartbeat.findUnique({ where: { id: ONLY_ROW } });
  const file = readStatusFile(dbFile);
  return file && file.at >= (row?.at ?? 0) ? { id: ONLY_ROW, ...file } : row;
}

/** The planners that the bot was started with. */
export function plannersOf(heartbeat: Heartbeat | null): string[] {
  return JSON.parse(heartbeat?.planners ?? "[]");
}
