import { randomUUID } from "node:crypto";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { systemClock, waitAtMost } from "@slalom/runtime";
import { type Job, UnrecoverableError, Worker } from "bullmq";
import { type Attempt, describeMachine, GamePlayer } from "../game-player";
import { explainMisfit, identify, JOB, NEEDS, PROGRAM_ID } from "./messages";
import { announce, BLOCK_MS, deleteQueue, explainFailure, makeRedis, readList } from "./redis";

interface WorkerOptions {
  readonly url: string;
  readonly version: string;
  /** The most threads to plan on at once. */
  readonly cores: number;
  /** The only programs that it will run. */
  readonly programs: readonly string[];
  readonly name?: string;
  readonly log: (line: string) => void;
  readonly signal: AbortSignal;
}

/** A new queue waits this long at most for its workers. */
const LOOK_MS = 250;
/** A dead worker's job is handed on after its lock has run out, and two checks have found it so. */
const STALLS = { lockDuration: 4000, stalledInterval: 1000, maxStalledCount: 5 };

/** Plays jobs from each queue that it fits, until `signal` aborts. The jobs in hand are finished first. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const { url, version, cores, programs, log, signal, name = `${hostname()}-${process.pid}` } = options;
  const id = randomUUID();
  const redis = makeRedis(url, "fail");
  const connection = makeRedis(url, "wait");
  const player = new GamePlayer(cores, `${name} on ${describeMachine()}`);
  const readers = new Map<string, { reader: Worker; dropped: AbortController }>();
  /** The ids change whenever the operator rebuilds a program. */
  const identifyPrograms = async (): Promise<Map<string, string>> =>
    new Map(await Promise.all(programs.map(async (text) => [await identify(text), text] as const)));

  const play = async ({ data }: Job, dropped: AbortSignal): Promise<Attempt[]> => {
    const job = JOB.safeParse(data).data;
    const own = await identifyPrograms();
    const isPlayable = job?.sides.every(
      ({ planner, threads }) => threads <= cores && (own.has(planner) || !planner.startsWith(PROGRAM_ID)),
    );
    if (!job || !isPlayable)
      throw new UnrecoverableError(`${name} refused a job that is not a game for its own planners and cores`);
    const sides = job.sides.map((side) => ({ ...side, planner: own.get(side.planner) ?? side.planner }));
    const attempts = await player.play({ ...job, sides }, dropped);
    dropped.throwIfAborted();
    return attempts;
  };
  const openReader = (queue: string, threads: number): void => {
    const dropped = new AbortController();
    const limits = { concurrency: Math.floor(cores / threads), drainDelay: BLOCK_MS / 1000, ...STALLS };
    const reader = new Worker(queue, (job) => play(job, dropped.signal), { connection, ...limits });
    reader.on("error", () => {}).on("active", (job) => log(`took job ${job.id} of ${queue}`));
    reader.on("failed", (job, error) => dropped.signal.aborted || log(`job ${job?.id} failed: ${error.message}`));
    readers.set(queue, { reader, dropped });
  };
  const look = async (): Promise<void> => {
    const entry = { name, version, cores, programs: [...(await identifyPrograms()).keys()] };
    await announce(redis, "slalom:workers", id, entry);
    const queues = await readList(redis, "slalom:queues", NEEDS);
    const fitting = new Map([...queues].filter(([, needs]) => !explainMisfit(entry, needs)));
    for (const [queue, { threads }] of fitting) if (!readers.has(queue)) openReader(queue, threads);
    for (const [queue, { reader, dropped }] of [...readers].filter(([queue]) => !fitting.has(queue))) {
      readers.delete(queue);
      // Closed by force, BullMQ leaves any job in hand to stall, so that another worker gets it.
      await reader.close(true).finally(() => dropped.abort());
      // A reader goes on writing to a deleted queue until it is closed.
      if (!queues.has(queue)) await deleteQueue(redis, queue);
    }
  };

  try {
    await look().catch((error: unknown) => Promise.reject(explainFailure(url, error)));
    log(`worker ${name}, version ${version}, is ready with ${cores} cores`);
    for (let isDown = false; await sleep(LOOK_MS, true, { signal }).catch(() => false); ) {
      const problem = await look().catch((error: unknown) => explainFailure(url, error));
      if (Boolean(problem) !== isDown) log(problem ? `${problem.message}. Waiting for it.` : "Redis is back");
      isDown = Boolean(problem);
    }
    // It waits for the jobs in hand, but only for as long as Redis is there to take their results.
    const closed = Promise.allSettled([...readers.values()].map(({ reader }) => reader.close()));
    while (await redis.hdel("slalom:workers", id).then(Number.isInteger, () => false))
      if (await waitAtMost(systemClock, BLOCK_MS, closed)) break;
  } finally {
    for (const { reader } of readers.values()) void reader.disconnect().catch(() => {});
    for (const each of [redis, connection]) each.disconnect();
    await player.close();
  }
}
