import { randomUUID } from "node:crypto";
import type { Trial } from "@slalom/db";
import { formatCommand, UnavailableError } from "@slalom/sim";
import { scorePlan, whyIllegal } from "@slalom/solver";
import { Queue, QueueEvents } from "bullmq";
import type { Redis } from "ioredis";
import { toTrial } from "../trial";
import type { GameJob } from "../trial-runner";
import { deleteAbandonedQueues, KEPT_EVENTS, markInUse, renewQueue } from "./clean-up";
import {
  answerSchema,
  BLOCK_MS,
  explainFailure,
  listWorkers,
  makeRedis,
  nameQueue,
  PRESENCE_INTERVAL_MS,
  type Presence,
} from "./redis";

export interface DispatcherOptions {
  readonly url: string;
  readonly version: string;
  /** The most threads that a side of its jobs has. Defaults to 1. */
  readonly threads?: number;
  readonly log: (line: string) => void;
}

/** Jobs are given up after this many checks in a row with no worker, which leaves time to restart one. */
const MAX_FAILED_CHECKS = 6;
/** What a dead dispatcher's finished jobs take up in Redis is freed after this many seconds, or jobs. */
const KEEP = { age: 600, count: 1000 };

/** Workers are present, and all have too few cores. */
export class TooFewCoresError extends UnavailableError {}

interface Waiter {
  readonly resolve: (answer: unknown) => void;
  readonly reject: (error: Error) => void;
}

/** Hands jobs to workers through BullMQ, and watches that there still are workers to take them. */
export class Dispatcher {
  /** The workers that can play our jobs, at the last check. */
  workers: readonly Presence[] = [];
  private readonly threads: number;
  private readonly redis: Redis;
  private readonly listening: Redis;
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly waiters = new Map<string, Waiter>();
  private readonly refused = new Set<string>();
  private readonly timer: NodeJS.Timeout;
  private readonly cleanedUp: Promise<void>;
  private failedChecks = 0;

  constructor(private readonly options: DispatcherOptions) {
    this.threads = options.threads ?? 1;
    const name = nameQueue(options.version, this.threads);
    this.redis = makeRedis(options.url, "fail");
    this.listening = makeRedis(options.url, "wait");
    const streams = { events: { maxLen: KEPT_EVENTS } };
    this.queue = new Queue(name, { connection: this.redis, streams }).on("error", () => {});
    this.cleanedUp = deleteAbandonedQueues(this.redis, options.version).catch(() => {});
    this.events = new QueueEvents(name, { connection: this.listening, blockingTimeout: BLOCK_MS });
    this.events.on("error", () => {});
    this.events.on("completed", ({ jobId, returnvalue }) => this.waiters.get(jobId)?.resolve(returnvalue));
    this.events.on("failed", ({ jobId, failedReason }) =>
      this.waiters.get(jobId)?.reject(new UnavailableError(failedReason)),
    );
    this.timer = setInterval(() => void this.watch(), PRESENCE_INTERVAL_MS);
  }

  /** Updates `workers`. Throws where Redis is down, or no worker can play our jobs. */
  async refreshWorkers(): Promise<void> {
    const { url, version, log } = this.options;
    await this.cleanedUp;
    const [present] = await Promise.all([
      listWorkers(this.redis),
      markInUse(this.redis, this.queue.name),
      this.renew(),
    ]).catch((error: unknown) => {
      this.workers = [];
      throw explainFailure(url, error);
    });
    const ofVersion = present.filter((worker) => worker.version === version);
    this.workers = ofVersion.filter(({ cores }) => cores >= this.threads);

    for (const worker of present.filter((each) => !this.workers.includes(each) && !this.refused.has(each.name))) {
      this.refused.add(worker.name);
      const cause = ofVersion.includes(worker)
        ? `it has too few cores (${worker.cores}) for ${this.threads} threads`
        : `it runs version ${JSON.stringify(worker.version)}, and this is ${version}`;
      log(`refused worker ${JSON.stringify(worker.name)}: ${cause}`);
    }
    if (this.workers.length > 0) return;
    if (ofVersion.length > 0)
      throw new TooFewCoresError(
        `every worker has too few cores for ${this.threads} threads: start a larger one, or lower --threads`,
      );
    throw new UnavailableError(
      `no worker of version ${version} is present: run \`${formatCommand("worker")}\`, or unset REDIS_URL`,
    );
  }

  /** How many jobs the workers can play at once. */
  capacity(): number {
    return this.workers.reduce((sum, { cores }) => sum + Math.floor(cores / this.threads), 0);
  }

  /** One worker plays all of a job's sides. An urgent job goes to the front of the queue. */
  async play(job: GameJob, signal: AbortSignal, isUrgent = false): Promise<Trial[]> {
    signal.throwIfAborted();
    const jobId = randomUUID();
    const cancel = (): void => this.waiters.get(jobId)?.reject(new Error("the job was cancelled"));
    signal.addEventListener("abort", cancel);
    try {
      const answer = await new Promise((resolve, reject) => {
        this.waiters.set(jobId, { resolve, reject });
        const options = { jobId, lifo: isUrgent, removeOnComplete: KEEP, removeOnFail: KEEP };
        // The job gets its expiry at once, in case this process is killed.
        this.queue
          .add("job", job, options)
          .then(() => renewQueue(this.redis, this.queue.name, [jobId]))
          .catch((error: unknown) => reject(explainFailure(this.options.url, error)));
      });
      const trials = answerSchema.length(job.sides.length).safeParse(answer).data;
      if (!trials) throw new UnavailableError("a worker sent back something other than plans");
      return trials.map(({ plan, fault, detail, machine, measurement }) => {
        const angles = (plan ?? []).map(Number);
        const problem = whyIllegal(angles);
        const failure = fault || problem ? { kind: fault ?? "illegal", detail: detail ?? problem ?? "" } : null;
        const best = problem ? null : scorePlan(job.game, angles);
        return { ...toTrial({ best, failure, stderr: "" }), machine, measurement };
      });
    } finally {
      signal.removeEventListener("abort", cancel);
      this.waiters.delete(jobId);
      this.queue.remove(jobId).catch(() => {});
    }
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    // Lets the removal of cancelled jobs through, without waiting for a Redis that is down.
    if (this.redis.status === "ready") await this.renew().catch(() => {});
    void Promise.allSettled([this.queue.close(), this.events.close()]);
    for (const each of [this.redis, this.listening]) each.disconnect();
  }

  private renew(): Promise<void> {
    return renewQueue(this.redis, this.queue.name, this.waiters.keys());
  }

  private async watch(): Promise<void> {
    try {
      await this.refreshWorkers();
      this.failedChecks = 0;
      // An event is lost if it comes while we reconnect, and a job is lost if Redis restarts.
      for (const [jobId, waiter] of [...this.waiters]) {
        const job = await this.queue.getJob(jobId);
        if (!job) waiter.reject(new UnavailableError("Redis lost a job, as it does when it restarts"));
        else if (job.returnvalue) waiter.resolve(job.returnvalue);
        else if (job.finishedOn) waiter.reject(new UnavailableError(job.failedReason));
      }
    } catch (error) {
      if (++this.failedChecks < MAX_FAILED_CHECKS) return;
      const cause = error instanceof UnavailableError ? error : explainFailure(this.options.url, error);
      for (const { reject } of this.waiters.values()) reject(cause);
    }
  }
}
