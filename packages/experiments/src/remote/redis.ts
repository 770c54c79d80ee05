/** What the two ends of the queue agree on. */
import { isIP } from "node:net";
import { measurementSchema } from "@slalom/db";
import { describeError, InputError, MAX_OPTIONAL, MAX_REQUIRED, PLAN_LENGTH, UnavailableError } from "@slalom/sim";
import { listSettings, MAX_SECONDS, MAX_THREADS, PLANNER_NAMES } from "@slalom/solver";
import { Redis, ReplyError } from "ioredis";
import * as z from "zod";
import { MAX_SIDES } from "../statistics";

/**
 * There is a queue for each version and number of threads. A worker reads only the queues of its own version whose jobs
 * fit its cores, so it can never take a job that it cannot play.
 */
export function nameQueue(version: string, threads = 1): string {
  return `slalom-${version}${threads === 1 ? "" : `/${threads}`}`;
}

/** Workers announce themselves in a hash, and count as gone when they have been silent for this long. */
export const PRESENCE_KEY = "slalom:workers";
export const PRESENCE_INTERVAL_MS = 1000;
const SILENCE_MS = 4000;
const CONNECT_MS = 3000;
/** The longest that Redis is asked to block a command. So even an idle connection hears from Redis this often. */
export const BLOCK_MS = 1000;
/** A connection that gets no byte of an answer for this long has died with no reset, and is opened again. */
const DEAD_CONNECTION_MS = 4000;

const presence = z.object({
  name: z.string(),
  version: z.string(),
  cores: z.int().min(1).max(MAX_THREADS),
  at: z.number(),
});
export type Presence = z.infer<typeof presence>;

const point = z.object({ x: z.number(), y: z.number() });
const side = z
  .strictObject({
    planner: z.enum(PLANNER_NAMES),
    seconds: z.number().positive().max(MAX_SECONDS),
    threads: z.int().min(1).max(MAX_THREADS),
    settings: z.record(z.string(), z.number()),
  })
  .refine(({ planner, settings }) =>
    Object.entries(settings).every(([key, value]) => {
      const range = listSettings(planner).get(key);
      return range && value >= range.min && value <= range.max;
    }),
  );

/** A job can only name built-in planners: there is no field for a command. */
export const jobSchema = z.strictObject({
  game: z.object({
    radius: z.number().positive(),
    required: z.array(point).min(1).max(MAX_REQUIRED),
    optional: z.array(point).max(MAX_OPTIONAL),
  }),
  seed: z.int(),
  sides: z.array(side).min(1).max(MAX_SIDES),
  reference: z.union([z.number(), z.literal("estimate"), z.null()]),
});

/** No score is taken on trust: the plan is judged again where the job came from. */
export const answerSchema = z.array(
  z.object({
    plan: z.array(z.string()).max(PLAN_LENGTH).nullable(),
    fault: z.enum(["crash", "overrun", "illegal", "noPlan"]).nullable(),
    detail: z.string().nullable(),
    machine: z.string(),
    measurement: measurementSchema.nullable(),
  }),
);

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
  // Errors of the connection are ignored, because callers report the commands that fail.
  return new Redis(url, { ...limits, ...tls, ...timeouts, retryStrategy: () => 500 }).on("error", () => {});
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
export async function readRedisTime(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return Number(seconds) * 1000 + Number(microseconds) / 1000;
}

/** The workers that are present, of any version. */
export async function listWorkers(redis: Redis): Promise<Presence[]> {
  const [now, entries] = await Promise.all([readRedisTime(redis), redis.hvals(PRESENCE_KEY)]);
  return entries
    .flatMap((text) => presence.safeParse(JSON.parse(text)).data ?? [])
    .filter(({ at }) => now - at < SILENCE_MS);
}
