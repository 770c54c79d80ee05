import type { DbClient } from "./database";
import type { Incident } from "./generated/client";

/** Older incidents are deleted, so that a night of failing calls cannot fill the disk. */
const KEPT_INCIDENTS = 1000;

export async function saveIncident(db: DbClient, incident: Omit<Incident, "id">): Promise<void> {
  const { id } = await db.incident.create({ data: incident });
  await db.incident.deleteMany({ where: { id: { lte: id - KEPT_INCIDENTS } } });
}

/** Takes the lock for writing, and changes nothing. */
export async function testWrite(db: DbClient): Promise<void> {
  await db.incident.deleteMany({ where: { id: 0 } });
}

/** Newest first. */
export function listIncidents(db: DbClient, count: number): Promise<Incident[]> {
  return db.incident.findMany({ orderBy: { id: "desc" }, take: count });
}
