import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import { UnrecoverableError, Worker } from "bullmq";
import { Paddock } from "../experiment/paddock";
import { describeMachine, type Trial } from "../experiment/trial";
import {
  heatSchema,
  makeRedis,
  type Presence,
  queueName,
  ROLL_CALL_MS,
  ROLL_KEY,
  redisNow,
  unreachable,
} from "./redis";

export interface WorkerOptions {
  readonly url: string;
  readonly version: string;
  /** The most threads to plan on at once. */
  readonly cores: number;
  readonly name?: string;
  readonly log: (line: string) => void;
  readonly signal: AbortSignal;
}

/** A dead worker's job is handed on after its lock has run out, and two checks have found it so. */
const LOCK_MS = 4000;
const STALL_CHECK_MS = 1000;
const MAX_STALLS = 5;

/** Plays heats from the queue until `signal` aborts. The heats in hand are finished first. */
export async function runWorker({ url, version, cores, log, signal, ...options }: WorkerOptions): Promise<void> {
  const name = options.name ?? `${hostname()}-${process.pid}`;
  const id = randomUUID();
  const redis = makeRedis(url, false);
  const announce = async (): Promise<void> => {
    const presence: Presence = { name, version, cores, at: await redisNow(redis) };
    await redis.multi().hset(ROLL_KEY, id, JSON.stringify(presence)).expire(ROLL_KEY, 60).exec();
  };
  await announce().catch(() => {
    redis.disconnect();
    throw unreachable(url);
  });

  const idle: Paddock[] = [];
  const running = new Map<Promise<unknown>, number>();
  const busyThreads = (): number => [...running.values()].reduce((sum, threads) => sum + threads, 0);
  const playHeat = async (data: unknown): Promise<Trial[]> => {
    const heat = heatSchema.safeParse(data).data;
    if (!heat) throw new UnrecoverableError(`${name} refused a job that is not a game for built-in planners`);
    const threads = Math.max(...heat.sides.map((side) => side.threads));
    if (threads > cores)
      throw new UnrecoverableError(`${name} has ${cores} cores, and the job asks for ${threads} threads`);
    worker.concurrency = Math.floor(cores / threads);
    while (busyThreads() + threads > cores) await Promise.race(running.keys());

    const paddock = idle.pop() ?? new Paddock();
    const playing = (async () => {
      const trials: Trial[] = [];
      for (const side of heat.sides)
        trials.push({ ...(await paddock.play(heat, side)), machine: `${name} on ${describeMachine()}` });
      return trials;
    })().finally(() => {
      running.delete(playing);
      idle.push(paddock);
    });
    running.set(playing, threads);
    return playing;
  };

  const connection = makeRedis(url, true);
  const worker: Worker = new Worker(queueName(version), (job) => playHeat(job.data), {
    connection,
    concurrency: cores,
    lockDuration: LOCK_MS,
    stalledInterval: STALL_CHECK_MS,
    maxStalledCount: MAX_STALLS,
  });
  worker.on("error", () => {});
  worker.on("active", (job) => log(`took job ${job.id}`));
  worker.on("failed", (job, error) => log(`job ${job?.id} failed: ${error.message}`));

  let isConnected = true;
  const note = (isUp: boolean): void => {
    if (isUp !== isConnected) log(isUp ? "Redis is back" : "Redis does not answer: waiting for it");
    isConnected = isUp;
  };
  const rollCall = setInterval(
    () =>
      announce().then(
        () => note(true),
        () => note(false),
      ),
    ROLL_CALL_MS,
  );
  log(`worker ${name}, version ${version}, is ready with ${cores} cores`);

  if (!signal.aborted) await once(signal, "abort");
  clearInterval(rollCall);
  if (isConnected) await Promise.allSettled([redis.hdel(ROLL_KEY, id), worker.close()]);
  else void worker.close(true).catch(() => {});
  for (const each of [redis, connection]) each.disconnect();
  await Promise.all(idle.map((paddock) => paddock.close()));
}
