import type { Reader } from "./database";
import type { Heartbeat, Incident, Orders } from "./generated/client";

const ONLY_ROW = 1;
/** Older incidents are deleted, so that a night of failing calls cannot fill the disk. */
const KEPT_INCIDENTS = 1000;

export async function saveHeartbeat(db: Reader, beat: Omit<Heartbeat, "id">): Promise<void> {
  await db.heartbeat.upsert({ where: { id: ONLY_ROW }, create: { id: ONLY_ROW, ...beat }, update: beat });
}

export function findHeartbeat(db: Reader): Promise<Heartbeat | null> {
  return db.heartbeat.findUnique({ where: { id: ONLY_ROW } });
}

export async function getOrders(db: Reader): Promise<Omit<Orders, "id">> {
  const orders = await db.orders.findUnique({ where: { id: ONLY_ROW }, omit: { id: true } });
  return orders ?? { isPaused: false, planner: null, policy: null };
}

export async function saveOrders(db: Reader, change: Partial<Omit<Orders, "id">>): Promise<void> {
  await db.orders.upsert({ where: { id: ONLY_ROW }, create: { id: ONLY_ROW, ...change }, update: change });
}

export async function saveIncident(db: Reader, incident: Omit<Incident, "id">): Promise<void> {
  const { id } = await db.incident.create({ data: incident });
  await db.incident.deleteMany({ where: { id: { lte: id - KEPT_INCIDENTS } } });
}

/** Newest first. */
export function listIncidents(db: Reader, count: number): Promise<Incident[]> {
  return db.incident.findMany({ orderBy: { id: "desc" }, take: count });
}
