import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Trial } from "@slalom/db";
import { type Job, UnrecoverableError, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { sum } from "../statistics";
import { describeMachine } from "../trial";
import { TrialRunner } from "../trial-runner";
import { deleteAbandonedQueues, listThreadsInUse, renewQueue } from "./clean-up";
import {
  BLOCK_MS,
  explainFailure,
  jobSchema,
  makeRedis,
  nameQueue,
  PRESENCE_INTERVAL_MS,
  PRESENCE_KEY,
  type Presence,
  readRedisTime,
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

/** Plays jobs from the queues until `signal` aborts. The jobs in hand are finished first. */
export async function runWorker({ url, version, cores, log, signal, ...options }: WorkerOptions): Promise<void> {
  const name = options.name ?? `${hostname()}-${process.pid}`;
  const id = randomUUID();
  const redis = makeRedis(url, "fail");
  const connection = makeRedis(url, "wait");
  const player = new JobPlayer(name, cores);
  /** A reader for each queue, by its number of threads. */
  const readers = new Map<number, Worker>();

  const openReader = (threads: number): Worker => {
    const queue = nameQueue(version, threads);
    const renewJob = (job: Job | undefined): void =>
      void renewQueue(redis, queue, job?.id ? [job.id] : []).catch(() => {});
    const reader = new Worker(queue, (job) => player.play(job.data), {
      connection,
      concurrency: Math.floor(cores / threads),
      drainDelay: BLOCK_MS / 1000,
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      maxStalledCount: MAX_STALLS,
    });
    reader.on("error", () => {});
    reader.on("active", (job) => log(`took job ${job.id}`));
    reader.on("failed", (job, error) => log(`job ${job?.id} failed: ${error.message}`));
    // Whoever asked for the job may be gone, and then nobody else removes it.
    return reader.on("completed", renewJob).on("failed", renewJob);
  };
  const announce = async (): Promise<void> => {
    const inUse = await listThreadsInUse(redis, version, cores);
    const presence: Presence = { name, version, cores, at: await readRedisTime(redis) };
    if (signal.aborted) return;
    for (const threads of [1, ...inUse]) if (!readers.has(threads)) readers.set(threads, openReader(threads));
    await Promise.all([
      redis.hset(PRESENCE_KEY, id, JSON.stringify(presence)),
      redis.expire(PRESENCE_KEY, 60),
      ...[...readers.values()].map((reader) => renewQueue(redis, reader.name)),
    ]);
  };

  let isRedisDown = false;
  const announceAgain = async (): Promise<void> => {
    const problem = await announce().catch((error: unknown) => explainFailure(url, error));
    if (problem && !isRedisDown) log(`${problem.message}. Waiting for it.`);
    if (!problem && isRedisDown) log("Redis is back");
    isRedisDown = Boolean(problem);
  };
  try {
    await deleteAbandonedQueues(redis, version)
      .then(announce)
      .catch((error: unknown) => {
        throw explainFailure(url, error);
      });
    const announcing = setInterval(announceAgain, PRESENCE_INTERVAL_MS);
    log(`worker ${name}, version ${version}, is ready with ${cores} cores`);
    if (!signal.aborted) await once(signal, "abort");
    clearInterval(announcing);
  } finally {
    await leave(redis, id, [...readers.values()]);
    for (const each of [redis, connection]) each.disconnect();
    await player.close();
  }
}

/** Waits for the jobs in hand, but only for as long as Redis is there to take their results. */
async function leave(redis: Redis, id: string, readers: readonly Worker[]): Promise<void> {
  try {
    await redis.hdel(PRESENCE_KEY, id);
    const closed = Promise.allSettled(readers.map((reader) => reader.close()));
    while (!(await Promise.race([closed, sleep(PRESENCE_INTERVAL_MS, undefined, { ref: false })]))) await redis.ping();
    await Promise.all(readers.map((reader) => renewQueue(redis, reader.name)));
  } catch {
    void Promise.allSettled(readers.map((reader) => reader.close(true)));
  }
}

/** Plays jobs side by side, as far as their threads fit the cores. Each waits for its turn in the order of arrival. */
class JobPlayer {
  private readonly idle: TrialRunner[] = [];
  private readonly running = new Map<Promise<unknown>, number>();
  private lastStart: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly name: string,
    private readonly cores: number,
  ) {}

  async play(data: unknown): Promise<Trial[]> {
    const { name, cores, running } = this;
    const job = jobSchema.safeParse(data).data;
    if (!job) throw new UnrecoverableError(`${name} refused a job that is not a game for built-in planners`);
    const threads = Math.max(...job.sides.map((side) => side.threads));
    if (threads > cores)
      throw new UnrecoverableError(`${name} has ${cores} cores, and the job asks for ${threads} threads`);

    const started = this.lastStart.then(async () => {
      while (sum([...running.values()]) + threads > cores) await Promise.race(running.keys());
      const runner = this.idle.pop() ?? new TrialRunner();
      const playing = runner.play({ ...job, sides: job.sides.map((side) => ({ ...side, kind: "planner" })) });
      const ended: Promise<unknown> = Promise.allSettled([playing]).then(() => {
        running.delete(ended);
        this.idle.push(runner);
      });
      running.set(ended, threads);
      return { playing };
    });
    this.lastStart = started;
    const trials = await (await started).playing;
    return trials.map((trial) => ({ ...trial, machine: `${name} on ${describeMachine()}` }));
  }

  async close(): Promise<void> {
    await Promise.all(this.idle.map((runner) => runner.close()));
  }
}
