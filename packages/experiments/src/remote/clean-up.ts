/** Keeps Redis's memory bounded. BullMQ never deletes a queue, and every edit of a planner makes a new one. */
import type { Redis } from "ioredis";
import { listWorkers, queueName, redisNow } from "./redis";

/** Each event of a finished job holds its plans. One that is trimmed before it is read is made up for by polling. */
export const KEPT_EVENTS = 100;
/** A queue with no worker and no event for this long has no dispatcher either. */
const ABANDONED_MS = 30_000;
const EXPIRY_SECONDS = 600;
const QUEUE_KEYS = ["meta", "id", "events", "wait", "active", "marker", "completed", "failed"];

const prefixOf = (version: string): string => `bull:${queueName(version)}:`;

/** Makes a queue expire unless this is called again. It writes a key, so it also fails where Redis is full. */
export async function renewQueue(redis: Redis, version: string): Promise<void> {
  await Promise.all([
    redis.set(`${prefixOf(version)}in-use`, 1, "EX", EXPIRY_SECONDS),
    ...QUEUE_KEYS.map((key) => redis.expire(prefixOf(version) + key, EXPIRY_SECONDS)),
  ]);
}

/** Deletes the queues of other versions that nobody uses, with any jobs left in them. */
export async function deleteAbandonedQueues(redis: Redis, ownVersion: string): Promise<void> {
  const inUse = [ownVersion, ...(await listWorkers(redis)).map(({ version }) => version)].map(prefixOf);
  const keysByPrefix = new Map<string, string[]>();
  for await (const keys of redis.scanStream({ match: `${prefixOf("*")}*`, count: 1000 })) {
    for (const key of keys as string[]) {
      const prefix = `${key.split(":", 2).join(":")}:`;
      if (!inUse.includes(prefix)) keysByPrefix.set(prefix, [...(keysByPrefix.get(prefix) ?? []), key]);
    }
  }
  for (const [prefix, keys] of keysByPrefix) {
    // An event's id starts with its time.
    const [[lastId = "0"] = []] = await redis.xrevrange(`${prefix}events`, "+", "-", "COUNT", 1);
    if ((await redisNow(redis)) - Number.parseInt(lastId, 10) > ABANDONED_MS) await redis.unlink(keys);
  }
}
