/** What the two ends of the queue agree on. */
import { InputError, MAX_OPTIONAL, MAX_REQUIRED, PLAN_LENGTH } from "@slalom/sim";
import { Redis } from "ioredis";
import { z } from "zod";
import { MAX_SECONDS, MAX_THREADS, PLANNER_NAMES, PLANNER_SETTINGS } from "../names";

/** Each version has its own queue, so a worker of another version can never take a job. */
export const queueName = (version: string): string => `slalom-${version}`;

/** Workers announce themselves in a hash, and count as gone when they have been silent for this long. */
export const ROLL_KEY = "slalom:workers";
export const ROLL_CALL_MS = 1000;
const SILENCE_MS = 4000;
const CONNECT_MS = 3000;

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
      const range = PLANNER_SETTINGS[planner][key];
      return range && value >= range[0] && value <= range[1];
    }),
  );

/** A job can only name built-in planners: there is no field for a command. */
export const heatSchema = z.strictObject({
  game: z.object({
    radius: z.number().positive(),
    required: z.array(point).min(1).max(MAX_REQUIRED),
    optional: z.array(point).max(MAX_OPTIONAL),
  }),
  seed: z.int(),
  sides: z.array(side).min(1).max(2),
  reference: z.union([z.number(), z.literal("estimate"), z.null()]),
});

const timing = z.number().nullable();
/** No score is taken on trust: the plan is judged again where the job came from. */
export const answerSchema = z.array(
  z.object({
    plan: z.array(z.string()).max(PLAN_LENGTH).nullable(),
    fault: z.enum(["crash", "overrun", "illegal"]).nullable(),
    detail: z.string().nullable(),
    machine: z.string(),
    measurement: z
      .object({
        reference: z.number(),
        firstPlanMs: timing,
        goodPlanMs: timing,
        overrunMs: z.number(),
        peakMiB: z.number(),
      })
      .nullable(),
  }),
);

/** A connection that keeps reconnecting. While it is down, a `patient` one keeps its commands, and any other fails them. */
export function makeRedis(url: string, isPatient: boolean): Redis {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw new InputError("REDIS_URL must look like redis://host:6379");
  const limits = isPatient ? { maxRetriesPerRequest: null } : { maxRetriesPerRequest: 1, commandTimeout: CONNECT_MS };
  // Callers report a lost connection by what it does to their commands.
  return new Redis(url, { ...limits, connectTimeout: CONNECT_MS, retryStrategy: () => 500 }).on("error", () => {});
}

/** The message leaves out the URL's password. */
export function unreachable(url: string): InputError {
  return new InputError(
    `Redis at ${new URL(url).host} does not answer, or refuses the login: check it, or unset REDIS_URL`,
  );
}

/** Redis's own clock, which all machines share. */
export async function redisNow(redis: Redis): Promise<number> {
  const [seconds, microseconds] = await redis.time();
  return Number(seconds) * 1000 + Number(microseconds) / 1000;
}

/** The workers that are present, of any version. */
export async function callRoll(redis: Redis): Promise<Presence[]> {
  const [now, roll] = await Promise.all([redisNow(redis), redis.hvals(ROLL_KEY)]);
  return roll
    .flatMap((text) => presence.safeParse(JSON.parse(text)).data ?? [])
    .filter(({ at }) => now - at < SILENCE_MS);
}
