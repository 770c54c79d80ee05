/** The bot's report on itself, as the database keeps it. `status-file.ts` keeps a second copy beside the database. */
import * as z from "zod";
import type { DbClient } from "./database";
import type { Heartbeat as Row } from "./generated/client";
import { type Heartbeat, readStatusFile } from "./status-file";

export * from "./status-file";

const ONLY_ROW = 1;

const diagnosisSchema = z.object({
  state: z.enum([
    "damaged-database",
    "cannot-write",
    "server-failing",
    "missing-games",
    "planner-failing",
    "not-recording",
  ]),
  /** The cause. */
  detail: z.string(),
  /** What the team can do about it, as a sentence. */
  advice: z.string(),
});

/** Why a running bot is not healthy. */
export type Diagnosis = z.infer<typeof diagnosisSchema>;

export async function saveHeartbeat(db: DbClient, heartbeat: Heartbeat): Promise<void> {
  await db.heartbeat.upsert({ where: { id: ONLY_ROW }, create: { id: ONLY_ROW, ...heartbeat }, update: heartbeat });
}

/** The later of the two copies, or null if no bot has used this database. The database may be damaged or absent. */
export async function findHeartbeat(db: DbClient | null, dbFile: string): Promise<Row | null> {
  const row = (await db?.heartbeat.findUnique({ where: { id: ONLY_ROW } }).catch(() => null)) ?? null;
  const file = readStatusFile(dbFile);
  return file && file.at >= (row?.at ?? 0) ? { id: ONLY_ROW, ...file } : row;
}

/** The planners that the bot was started with. */
export function listStartPlanners(heartbeat: Heartbeat | null): string[] {
  return parseField(z.array(z.string()), heartbeat?.planners) ?? [];
}

export function parseDiagnosis({ diagnosis }: Heartbeat): Diagnosis | undefined {
  return parseField(diagnosisSchema, diagnosis);
}

/** A field that cannot be read counts as empty, since health must be reported even from a damaged database. */
function parseField<T>(schema: z.ZodType<T>, json: string | null | undefined): T | undefined {
  try {
    return schema.parse(JSON.parse(json ?? ""));
  } catch {
    return undefined;
  }
}

export * from "./bot-contest";
export const readBotHealth = async (_: unknown, dbFile: string) => (await import("./bot-status")).readBotStatus(dbFile);
