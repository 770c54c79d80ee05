import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import type { Trial } from "@slalom/db";
import { UnrecoverableError, Worker } from "bullmq";
import { describeMachine } from "../trial";
import { TrialRunner } from "../trial-runner";
import {
  jobSchema,
  makeRedis,
  PRESENCE_INTERVAL_MS,
  PRESENCE_KEY,
  type Presence,
  queueName,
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

/** Plays jobs from the queue until `signal` aborts. The jobs in hand are finished first. */
export async function runWorker({ url, version, cores, log, signal, ...options }: WorkerOptions): Promise<void> {
  const name = options.name ?? `${hostname()}-${process.pid}`;
  const id = randomUUID();
  const redis = makeRedis(url, "fail");
  const announce = async (): Promise<void> => {
    const presence: Presence = { name, version, cores, at: await redisNow(redis) };
    await redis.multi().hset(PRESENCE_KEY, id, JSON.stringify(presence)).expire(PRESENCE_KEY, 60).exec();
  };
  await announce().catch(() => {
    redis.disconnect();
    throw unreachable(url);
  });

  const idle: TrialRunner[] = [];
  const running = new Map<Promise<unknown>, number>();
  const busyThreads = (): number => [...running.values()].reduce((sum, threads) => sum + threads, 0);
  const playJob = async (data: unknown): Promise<Trial[]> => {
    const job = jobSchema.safeParse(data).data;
    if (!job) throw new UnrecoverableError(`${name} refused a job that is not a game for built-in planners`);
    const threads = Math.max(...job.sides.map((side) => side.threads));
    if (threads > cores)
      throw new UnrecoverableError(`${name} has ${cores} cores, and the job asks for ${threads} threads`);
    worker.concurrency = Math.floor(cores / threads);
    while (busyThreads() + threads > cores) await Promise.race(running.keys());

    const runner = idle.pop() ?? new TrialRunner();
    const playing = (async () => {
      const trials: Trial[] = [];
      for (const side of job.sides)
        trials.push({ ...(await runner.play(job, side)), machine: `${name} on ${describeMachine()}` });
      return trials;
    })().finally(() => {
      running.delete(playing);
      idle.push(runner);
    });
    running.set(playing, threads);
    return playing;
  };

  const connection = makeRedis(url, "wait");
  const worker: Worker = new Worker(queueName(version), (job) => playJob(job.data), {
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
  const announcing = setInterval(
    () =>
      announce().then(
        () => note(true),
        () => note(false),
      ),
    PRESENCE_INTERVAL_MS,
  );
  log(`worker ${name}, version ${version}, is ready with ${cores} cores`);

  if (!signal.aborted) await once(signal, "abort");
  clearInterval(announcing);
  if (isConnected) await Promise.allSettled([redis.hdel(PRESENCE_KEY, id), worker.close()]);
  else void worker.close(true).catch(() => {});
  for (const each of [redis, connection]) each.disconnect();
  await Promise.all(idle.map((runner) => runner.close()));
}
