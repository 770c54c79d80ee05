import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import type { Trial } from "@slalom/db";
import { UnrecoverableError, Worker } from "bullmq";
import { describeMachine } from "../trial";
import { TrialRunner } from "../trial-runner";
import { deleteAbandonedQueues, renewQueue } from "./clean-up";
import {
  explainFailure,
  jobSchema,
  makeRedis,
  PRESENCE_INTERVAL_MS,
  PRESENCE_KEY,
  type Presence,
  queueName,
  redisNow,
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
    await Promise.all([
      redis.hset(PRESENCE_KEY, id, JSON.stringify(presence)),
      redis.expire(PRESENCE_KEY, 60),
      renewQueue(redis, version),
    ]);
  };
  await deleteAbandonedQueues(redis, version)
    .then(announce)
    .catch((error: unknown) => {
      redis.disconnect();
      throw explainFailure(url, error);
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
    const sides = job.sides.map((side) => ({ ...side, kind: "planner" as const }));
    const playing = runner
      .play({ ...job, sides })
      .then((trials) => trials.map((trial) => ({ ...trial, machine: `${name} on ${describeMachine()}` })))
      .finally(() => {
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
  const note = (problem?: Error): void => {
    if (!problem !== isConnected) log(problem ? `${problem.message}. Waiting for it.` : "Redis is back");
    isConnected = !problem;
  };
  const announcing = setInterval(
    () =>
      announce().then(
        () => note(),
        (error: unknown) => note(explainFailure(url, error)),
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
