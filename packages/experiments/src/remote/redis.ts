/** Connections to Redis, and the lists in which workers and queues announce themselves. */
import { isIP } from "node:net";
import { describeError, InputError, UnavailableError } from "@slalom/runtime";
import { Queue } from "bullmq";
import { Redis, ReplyError } from "ioredis";
import type * as z from "zod";

const CONNECT_MS = 3000;
/** The longest that Redis is asked to block a command. So even an idle connection hears from Redis this often. */
export const BLOCK_MS = 1000;
/** A connection that gets no byte of an answer for this long has died with no reset, and is opened again. */
const DEAD_CONNECTION_MS = 4000;
/**
 * How long an entry lasts unless it is renewed. BullMQ's own list of workers would not do: it is Redis's list of
 * connections, which keeps a machine that has lost its power or its network for many minutes.
 */
const LIFETIMES_MS = { "slalom:workers": 4000, "slalom:queues": 600_000 };
type List = keyof typeof LIFETIMES_MS;

/** A connection that keeps reconnecting. While it is down, its commands wait or fail. */
export function makeRedis(url: string, whileDown: "wait" | "fail"): Redis {
  checkRedisUrl(url);
  const limits =
    whileDown === "wait" ? { maxRetriesPerRequest: null } : { maxRetriesPerRequest: 1, commandTimeout: CONNECT_MS };
  const { protocol, hostname } = new URL(url);
  // A TLS front may route by the server name, which ioredis does not send by itself. An IP address cannot be a server name.
  const tls =
    protocol === "rediss:" && !isIP(hostname.replace(/^\[|\]$/g, "")) ? { tls: { servername: hostname } } : {};
  const timeouts = { connectTimeout: CONNECT_MS, socketTimeout: DEAD_CONNECTION_MS };
  // BullMQ's copies of a connection share this, so one that BullMQ opens again while it closes ends with the original.
  const retryStrategy = (): number | null => (redis.status === "end" ? null : 500);
  const redis: Redis = new Redis(url, { ...limits, ...tls, ...timeouts, retryStrategy });
  // Errors of the connection are ignored, because callers report the commands that fail.
  return redis.on("error", () => {});
}

/** No message repeats the URL, which may hold a password. */
function checkRedisUrl(text: string): void {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname || !/^rediss?:$/.test(url.protocol) || !/^\/?\d*$/.test(url.pathname))
    throw new InputError("REDIS_URL must look like redis://host:6379");
  try {
    decodeURIComponent(url.username + url.password);
  } catch {
    throw new InputError("REDIS_URL has a % in its login that starts no escape: write it as %25");
  }
}

/** Names the cause of a failed command. The message leaves out the URL's password. */
export function explainFailure(url: string, error: unknown): UnavailableError {
  const reply = error instanceof ReplyError ? describeError(error) : "";
  // A reply starts with a code in capitals. In a script's, Redis before version 7 puts that further on.
  const code = /\bOOM\b/.exec(reply)?.[0] ?? reply.split(" ")[0] ?? "";
  const cause = ["", "NOAUTH", "WRONGPASS"].includes(code)
    ? "does not answer, or refuses the login: check it, or unset REDIS_URL"
    : code === "OOM"
      ? "is out of memory: raise its maxmemory, or free some"
      : `refused a command: ${reply}`;
  return new UnavailableError(`Redis at ${new URL(url).host} ${cause}`);
}

/** Redis's own clock, which all machines share. */
async function readTime(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return Number(seconds) * 1000 + Number(microseconds) / 1000;
}

/** Adds or renews an entry, and tells whether it is new. */
export async function announce(redis: Redis, list: List, id: string, entry: object): Promise<boolean> {
  return (await redis.hset(list, id, JSON.stringify({ ...entry, at: await readTime(redis) }))) > 0;
}

/** The living entries, by id. The others are removed, and a queue goes with its entry. */
export async function readList<T>(redis: Redis, list: List, schema: z.ZodType<T>): Promise<Map<string, T>> {
  const [now, texts] = await Promise.all([readTime(redis), redis.hgetall(list)]);
  const entries = new Map<string, T>();
  for (const [id, text] of Object.entries(texts)) {
    const { at, ...entry } = JSON.parse(text);
    const { data } = schema.safeParse(entry);
    if (now - at > LIFETIMES_MS[list]) await (list === "slalom:queues" ? deleteQueue(redis, id) : redis.hdel(list, id));
    else if (data) entries.set(id, data);
  }
  return entries;
}

export async function deleteQueue(redis: Redis, name: string): Promise<void> {
  const queue = new Queue(name, { connection: redis, skipMetasUpdate: true }).on("error", () => {});
  await queue.obliterate({ force: true }).finally(() => queue.close());
  await redis.hdel("slalom:queues", name);
}
