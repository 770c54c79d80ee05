import { randomUUID } from "node:crypto";
import { once, setMaxListeners } from "node:events";
import { formatCommand, InputError, UnavailableError } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { isProgram } from "@slalom/solver";
import { Queue, QueueEvents } from "bullmq";
import type { Redis } from "ioredis";
import type { Attempt, GameJob } from "../game-player";
import type { LiveSide } from "../sides";
import { sum } from "../statistics";
import { ANSWER, explainMisfit, identify, type Needs, WORKER, type WorkerEntry } from "./messages";
import { announce, BLOCK_MS, deleteQueue, explainFailure, makeRedis, readList } from "./redis";

export interface DispatcherOptions {
  readonly url: string;
  /** Of the built-in planners. */
  readonly version: string;
  readonly log: (line: string) => void;
}

const CHECK_MS = 1000;
/** Jobs are given up after this many checks in a row with no worker, which leaves time to restart one. */
const MAX_FAILED_CHECKS = 6;
/** Finished jobs and their events hold plans, so BullMQ keeps only the latest. */
const KEPT = { jobs: 100, events: 1000 };

/** Hands jobs to workers through a BullMQ queue of its own, and watches that there still are workers to take them. */
export class Dispatcher {
  /** The workers that can play our jobs, at the last check. */
  workers: readonly WorkerEntry[] = [];
  private readonly redis: Redis;
  private readonly listening: Redis;
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  private readonly refused = new Set<string>();
  private readonly failure = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private failedChecks = 0;

  /** Undefined where the sides have to be played here: they name a commit, or a program that no worker has. */
  static async open(sides: readonly LiveSide[], options: DispatcherOptions): Promise<Dispatcher | undefined> {
    if (sides.some(({ commit }) => commit)) return undefined;
    const planners = sides.map(({ planner }) => planner);
    const ids = new Map(
      await Promise.all(sides.map(async ({ planner, cwd }) => [planner, await identify(planner, cwd)] as const)),
    );
    const programs = planners.filter(isProgram).flatMap((text) => ids.get(text) ?? []);
    const threads = Math.max(...sides.map((side) => side.threads));
    const needs = { version: planners.every(isProgram) ? null : options.version, threads, programs };
    const dispatcher = new Dispatcher(options, needs, ids);
    try {
      await dispatcher.check();
      dispatcher.timer = setInterval(() => void dispatcher.watch(), CHECK_MS);
      return dispatcher;
    } catch (error) {
      await dispatcher.close();
      if (programs.length === 0) throw error;
      options.log((error as Error).message);
      return undefined;
    }
  }

  private constructor(
    private readonly options: DispatcherOptions,
    private readonly needs: Needs,
    private readonly ids: ReadonlyMap<string, string>,
  ) {
    const name = `slalom-${randomUUID()}`;
    this.redis = makeRedis(options.url, "fail");
    this.listening = makeRedis(options.url, "wait");
    this.queue = new Queue(name, { connection: this.redis, streams: { events: { maxLen: KEPT.events } } });
    this.events = new QueueEvents(name, { connection: this.listening, blockingTimeout: BLOCK_MS, lastEventId: "0" });
    this.queue.setMaxListeners(0).on("error", () => {});
    this.events.on("error", () => {});
    setMaxListeners(0, this.failure.signal);
  }

  /** One more job than the workers can play at once, so that one is waiting whenever another ends. */
  concurrency(): number {
    return 1 + sum(this.workers.map(({ cores }) => Math.floor(cores / this.needs.threads)));
  }

  /** One worker plays all of a job's sides. A job that is cancelled stays in the queue until `close`. */
  async play(job: GameJob, signal: AbortSignal): Promise<Attempt[]> {
    const sides = job.sides.map(({ commit, cwd, planner, ...side }) => ({ ...side, planner: this.ids.get(planner) }));
    const answering = this.queue
      .add("game", { ...job, sides }, { removeOnComplete: KEPT.jobs, removeOnFail: KEPT.jobs })
      .then(
        (added) =>
          added.waitUntilFinished(this.events).catch(({ message }) => Promise.reject(new UnavailableError(message))),
        (error: unknown) => Promise.reject(explainFailure(this.options.url, error)),
      );
    const answered = new AbortController();
    const giveUp = async (cause: AbortSignal): Promise<never> => {
      if (!cause.aborted) await once(cause, "abort", { signal: answered.signal });
      throw cause.reason;
    };
    const answer = await Promise.race([answering, giveUp(signal), giveUp(this.failure.signal)]).finally(() =>
      answered.abort(),
    );
    const attempts = ANSWER.length(sides.length).safeParse(answer).data;
    if (!attempts) throw new UnavailableError("a worker sent back something other than legal plans");
    // A worker hides its own secrets, and may not know ours.
    return attempts.map((attempt) => ({ ...attempt, detail: attempt.detail && hideSecrets(attempt.detail) }));
  }

  /** Deleting the queue also tells the workers to drop its jobs. It does not wait for a Redis that is down. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    if (this.redis.status === "ready") await deleteQueue(this.redis, this.queue.name).catch(() => {});
    void Promise.allSettled([this.queue.close(), this.events.close()]);
    for (const each of [this.redis, this.listening]) each.disconnect();
  }

  /** Updates `workers`. Throws where Redis is down, or no worker can play our jobs. */
  private async check(): Promise<void> {
    const { redis, needs } = this;
    const { url, version, log } = this.options;
    const [isNew, present] = await Promise.all([
      announce(redis, "slalom:queues", this.queue.name, needs),
      readList(redis, "slalom:workers", WORKER),
    ]).catch((error: unknown) => Promise.reject(explainFailure(url, error)));
    if (isNew && this.timer)
      this.failure.abort(new UnavailableError("Redis lost our jobs, as it does when it restarts"));
    const everyone = [...present.values()];
    this.workers = everyone.filter((worker) => !explainMisfit(worker, needs));
    for (const worker of everyone.filter((each) => !this.workers.includes(each) && !this.refused.has(each.name))) {
      this.refused.add(worker.name);
      log(`refused worker ${JSON.stringify(worker.name)}: ${explainMisfit(worker, needs)}`);
    }
    if (this.workers.length > 0) return;
    if (everyone.some((worker) => !explainMisfit(worker, { ...needs, threads: 1 })))
      throw new InputError(
        `every worker has too few cores for ${needs.threads} threads: start a larger one, or lower --threads`,
      );
    if (needs.programs.length > 0)
      throw new UnavailableError(
        `no worker has the program: run \`${formatCommand("worker --planner PROGRAM")}\` with a copy of it`,
      );
    throw new UnavailableError(
      `no worker of version ${version} is present: run \`${formatCommand("worker")}\`, or unset REDIS_URL`,
    );
  }

  private async watch(): Promise<void> {
    try {
      await this.check();
      this.failedChecks = 0;
    } catch (error) {
      if (++this.failedChecks >= MAX_FAILED_CHECKS) this.failure.abort(error);
    }
  }
}
