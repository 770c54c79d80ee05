/** Hands jobs to workers through a BullMQ queue of its own, and watches that there still are workers to take them. */
import { randomUUID } from "node:crypto";
import type { EventEmitter } from "node:events";
import { formatCommand, InputError, systemClock, UnavailableError, waitAtMost } from "@slalom/runtime";
import { hideSecrets } from "@slalom/runtime/secrets";
import { isProgram } from "@slalom/solver";
import { Queue, QueueEvents } from "bullmq";
import type { Executor } from "../game-player";
import type { LiveSide } from "../sides";
import { ATTEMPT, explainMisfit, identify, WORKER, type WorkerEntry } from "./messages";
import { announce, BLOCK_MS, deleteQueue, explainFailure, makeRedis, readList } from "./redis";

const CHECK_MS = 1000;
/** Jobs are given up after this many checks in a row with no worker, which leaves time to restart one. */
const MAX_FAILED_CHECKS = 6;
/** Finished jobs and their events hold plans, so BullMQ keeps only the latest. */
const KEPT_JOBS = { removeOnComplete: 100, removeOnFail: 100 };
const KEPT_EVENTS = { events: { maxLen: 1000 } };

/** Undefined where the sides have to be played here: they name a commit, or a program that no worker has. */
export async function openDispatcher(
  sides: readonly LiveSide[],
  { url, version, log }: { url: string; version: string; log: (line: string) => void },
): Promise<(Executor & { readonly names: string[] }) | undefined> {
  if (sides.some(({ commit }) => commit)) return undefined;
  const ids = new Map<string, string>();
  for (const { planner, cwd } of sides) ids.set(planner, await identify(planner, cwd));
  const programs = [...ids].flatMap(([planner, id]) => (isProgram(planner) ? id : []));
  const threads = Math.max(...sides.map((side) => side.threads));
  const needs = { version: programs.length === ids.size ? null : version, threads, programs };

  const name = `slalom-${randomUUID()}`;
  const redis = makeRedis(url, "fail");
  const listening = makeRedis(url, "wait");
  const queue = new Queue(name, { connection: redis, streams: KEPT_EVENTS, defaultJobOptions: KEPT_JOBS });
  const events = new QueueEvents(name, { connection: listening, blockingTimeout: BLOCK_MS, lastEventId: "0" });
  const failure = new AbortController();
  for (const each of [queue, events] as EventEmitter[]) each.setMaxListeners(0).on("error", () => {});
  const explain = (error: unknown): Promise<never> => Promise.reject(explainFailure(url, error));
  const refused = new Set<string>();
  let workers: WorkerEntry[] = [];
  let timer: NodeJS.Timeout | undefined;

  /** Updates `workers`. Throws where Redis is down, or no worker can play our jobs. */
  const check = async (): Promise<void> => {
    if ((await announce(redis, "slalom:queues", name, needs).catch(explain)) && timer)
      failure.abort(new UnavailableError("Redis lost our jobs, as it does when it restarts"));
    const present = [...(await readList(redis, "slalom:workers", WORKER).catch(explain)).values()];
    workers = present.filter((worker) => !explainMisfit(worker, needs));
    for (const worker of present.filter((each) => !workers.includes(each) && !refused.has(each.name))) {
      refused.add(worker.name);
      log(`refused worker ${JSON.stringify(worker.name)}: ${explainMisfit(worker, needs)}`);
    }
    if (workers.length > 0) return;
    if (present.some((worker) => !explainMisfit(worker, { ...needs, threads: 1 })))
      throw new InputError(`every worker has too few cores for ${threads} threads: lower --threads`);
    const [lack, command] =
      programs.length > 0 ? ["with the program", "worker --planner PROGRAM"] : [`of version ${version}`, "worker"];
    throw new UnavailableError(`no worker ${lack} is present: run \`${formatCommand(command)}\`, or unset REDIS_URL`);
  };
  /** Deleting the queue also tells the workers to drop its jobs. It does not wait for a Redis that is down. */
  const close = async (): Promise<void> => {
    clearInterval(timer);
    if (redis.status === "ready") await deleteQueue(redis, name).catch(() => {});
    void Promise.allSettled([queue.close(), events.close()]);
    for (const each of [redis, listening]) each.disconnect();
  };
  const problem = await check().catch((error: Error) => error);
  if (problem) {
    await close();
    if (programs.length === 0) throw problem;
    log(problem.message);
    return undefined;
  }
  let failedChecks = 0;
  timer = setInterval(async () => {
    const cause = await check().catch((error: Error) => error);
    failedChecks = cause ? failedChecks + 1 : 0;
    if (failedChecks >= MAX_FAILED_CHECKS) failure.abort(cause);
  }, CHECK_MS);

  return {
    close,
    names: workers.map((worker) => worker.name),
    // One more job than the workers can play at once, so that one is waiting whenever another ends.
    concurrency: () => workers.reduce((total, { cores }) => total + Math.floor(cores / threads), 1),
    async play(job, signal) {
      const named = job.sides.map(({ commit, cwd, planner, ...side }) => ({ ...side, planner: ids.get(planner) }));
      const added = await queue.add("game", { ...job, sides: named }).catch(explain);
      const finished = added
        .waitUntilFinished(events)
        .catch(({ message }) => failure.abort(new UnavailableError(message)));
      const stop = AbortSignal.any([signal, failure.signal]);
      const answer = await waitAtMost(systemClock, Infinity, finished, stop);
      stop.throwIfAborted();
      const attempts = ATTEMPT.array().length(named.length).safeParse(answer).data;
      if (!attempts) throw new UnavailableError("a worker sent back something other than legal plans");
      // A worker hides its own secrets, and may not know ours.
      return attempts.map((attempt) => ({ ...attempt, detail: attempt.detail && hideSecrets(attempt.detail) }));
    },
  };
}
