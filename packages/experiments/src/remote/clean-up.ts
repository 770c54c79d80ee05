/** Keeps Redis's memory bounded. BullMQ never deletes a queue, and every edit of a planner makes a new one. */
import type { Redis } from "ioredis";
import { listWorkers, nameQueue, readRedisTime } from "./redis";

/** Each event of a finished job holds its plans. One that is trimmed before it is read is made up for by polling. */
export const KEPT_EVENTS = 100;
/** A queue with no worker and no event for this long has no dispatcher either. */
const ABANDONED_MS = 30_000;
const EXPIRY_SECONDS = 600;
const QUEUE_KEYS = ["meta", "id", "events", "wait", "active", "marker", "completed", "failed", "stalled"];

const makeKey = (queue: string, name: string): string => `bull:${queue}:${name}`;

/** Makes a queue, and the given jobs of it, expire unless this is called again. */
export async function renewQueue(redis: Redis, queue: string, jobIds: Iterable<string> = []): Promise<void> {
  await Promise.all([...QUEUE_KEYS, ...jobIds].map((name) => redis.expire(makeKey(queue, name), EXPIRY_SECONDS)));
}

/** Tells workers that a dispatcher uses this queue. It writes a key, so it also fails where Redis is full. */
export async function markInUse(redis: Redis, queue: string): Promise<void> {
  await redis.set(makeKey(queue, "in-use"), 1, "EX", EXPIRY_SECONDS);
}

/** The numbers of threads, up to `cores`, that dispatchers of this version have asked for. */
export async function listThreadsInUse(redis: Redis, version: string, cores: number): Promise<number[]> {
  const counts = Array.from({ length: cores }, (_, i) => i + 1);
  const marks = await redis.mget(counts.map((threads) => makeKey(nameQueue(version, threads), "in-use")));
  return counts.filter((_, i) => marks[i] !== null);
}

/** Deletes the queues of other versions that nobody uses, with any jobs left in them. */
export async function deleteAbandonedQueues(redis: Redis, ownVersion: string): Promise<void> {
  const versions = [ownVersion, ...(await listWorkers(redis)).map(({ version }) => version)];
  const inUse = versions.map((version) => makeKey(nameQueue(version), ""));
  const keysByPrefix = new Map<string, string[]>();
  for await (const keys of redis.scanStream({ match: makeKey(nameQueue("*"), "*"), count: 1000 })) {
    for (const key of keys as string[]) {
      const prefix = `${key.split(":", 2).join(":")}:`;
      if (!inUse.includes(prefix.replace(/\/\d+:$/, ":")))
        keysByPrefix.set(prefix, [...(keysByPrefix.get(prefix) ?? []), key]);
    }
  }
  for (const [prefix, keys] of keysByPrefix) {
    // An event's id starts with its time.
    const [[lastId = "0"] = []] = await redis.xrevrange(`${prefix}events`, "+", "-", "COUNT", 1);
    if ((await readRedisTime(redis)) - Number.parseInt(lastId, 10) > ABANDONED_MS) await redis.unlink(keys);
  }
}
