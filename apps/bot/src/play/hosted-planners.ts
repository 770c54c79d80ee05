/**
 * One version of the planners, on a thread of its own. That thread loads code, starts programs and talks to Redis, and
 * any of those may block or crash. The player only exchanges messages with it.
 */
import { Worker } from "node:worker_threads";
import { systemClock, waitAtMost, describeError } from "@slalom/runtime";
import { drawSeed, type Game, isLegalOptional, type Point, type Random } from "@slalom/sim";
import {
  chooseOptional,
  type FoundPlan,
  type PlannerFailure,
  type PlannerResult,
  type PlannerRunner,
  type PolicyName,
  type RunnerTask,
} from "@slalom/solver";
import type { Log } from "../contracts";
import { type Connection, connect, findEntry } from "../rpc";
import type { Planners } from "./planners";

export interface PlannerVersion {
  readonly version: string;
  /** The URL of its `reloadable.js`. The bot's own build has none. */
  readonly moduleUrl?: string;
}

export interface HostOptions {
  readonly threads: number;
  /** The planners to have ready. */
  readonly names: readonly string[];
  /** How long a program may take to start, in milliseconds. */
  readonly startUpMs?: number;
  readonly redisUrl?: string;
  /** Secret values by name. A program can read `.env` and print it. */
  readonly secrets: Readonly<Record<string, string>>;
}

export interface HostedTask {
  readonly id: number;
  readonly names: readonly string[];
  /** Which of the named planners to run. */
  readonly index: number;
  readonly game: Game;
  readonly seed: number;
  /** By `readSharedClock`. */
  readonly endAt: number;
}

export interface HostApi {
  open(version: PlannerVersion, options: HostOptions): Promise<void>;
  run(task: HostedTask): Promise<PlannerResult>;
  abort(taskId: number): void;
  chooseOptional(policy: PolicyName, required: readonly Point[], seed: number): Promise<Point>;
  /** Runs each of the programs on a test game, and returns the results of those that gave no plan that scores. */
  tryPrograms(): Promise<PlannerResult[]>;
  close(): Promise<void>;
}

export interface HostListener extends Log {
  planFound(taskId: number, plan: FoundPlan): void;
  threadFailed(cause: string): void;
}

/** Milliseconds on a monotonic clock that is the same in every thread. */
export const readSharedClock = (): number => Number(process.hrtime.bigint()) / 1e6;

/** The host needs a moment after a task's end to stop a program and read the rest of its output. */
const RESULT_GRACE_MS = 400;
/** How long the host may take to choose our optional target. */
const POLICY_MS = 500;
/** A host that has left a call unanswered for this long after it was due is replaced. */
const STUCK_MS = 10_000;

export class HostedPlanners implements Planners {
  readonly version: string;
  /** Rejects if the version cannot be loaded. */
  readonly ready: Promise<void>;
  private readonly worker = new Worker(findEntry("planner-host"));
  private readonly host: Connection<HostApi>;
  private readonly planListeners = new Map<number, (plan: FoundPlan) => void>();
  /** When each unanswered task should have ended. */
  private readonly dueTimes = new Map<number, number>();
  private lastTaskId = 0;
  private hasEnded = false;

  /** `onFailure` is told when this version's own code crashes or hangs. */
  constructor(
    readonly source: PlannerVersion,
    options: HostOptions,
    log: Log,
    private readonly onFailure: (cause: string) => void,
  ) {
    this.version = source.version;
    const listener: HostListener = {
      info: (line) => log.info(line),
      warn: (line) => log.warn(line),
      planFound: (taskId, plan) => this.planListeners.get(taskId)?.(plan),
      threadFailed: (cause) => {
        log.warn(`replacing a planner thread: ${cause}`);
        onFailure(cause);
      },
    };
    this.host = connect(this.worker, listener);
    const end = (error: Error): void => {
      this.hasEnded = true;
      this.host.close(error);
    };
    this.worker.on("error", end);
    this.worker.on("exit", (code) => end(new Error(`the planners' thread exited with code ${code}`)));
    this.ready = this.host.remote.open(source, options);
    this.ready.catch(end);
  }

  /** Whether the thread has died or is stuck, so that the planners must be opened again. */
  get isBroken(): boolean {
    return this.hasEnded || [...this.dueTimes.values()].some((dueAt) => systemClock.now() > dueAt + STUCK_MS);
  }

  runnersFor(names: readonly string[]): PlannerRunner[] {
    return names.map((planner, index) => (task) => this.run(planner, { names, index }, task));
  }

  /** If the host fails, is slow or gives an illegal point, the policy of the bot's own build chooses. */
  async chooseOptional(policy: PolicyName, required: readonly Point[], random: Random): Promise<Point> {
    const choosing = this.host.remote.chooseOptional(policy, required, drawSeed(random)).catch((error: unknown) => {
      this.onFailure(`the policy ${policy} failed: ${describeError(error)}`);
    });
    const chosen = await waitAtMost(systemClock, POLICY_MS, choosing);
    return chosen && isLegalOptional(chosen) ? chosen : chooseOptional(policy, required, random);
  }

  tryPrograms(): Promise<PlannerResult[]> {
    return this.host.remote.tryPrograms();
  }

  async close(): Promise<void> {
    await waitAtMost(systemClock, STUCK_MS, this.host.remote.close()).catch(() => {});
    await this.worker.terminate();
  }

  /** Resolves on time, whatever the host does. */
  private async run(
    planner: string,
    choice: Pick<HostedTask, "names" | "index">,
    { game, seed, milliseconds, signal, onPlan }: RunnerTask,
  ): Promise<PlannerResult> {
    const id = ++this.lastTaskId;
    const dueAt = systemClock.now() + milliseconds + RESULT_GRACE_MS;
    let best: FoundPlan | null = null;
    const fail = (failure: PlannerFailure): PlannerResult => ({
      planner,
      version: this.version,
      best,
      failure,
      stderr: "",
    });
    this.planListeners.set(id, (plan) => {
      best = plan;
      onPlan?.(plan);
    });
    this.dueTimes.set(id, dueAt);
    const running = this.host.remote
      .run({ id, ...choice, game, seed, endAt: readSharedClock() + milliseconds })
      .catch((error: unknown) => fail({ kind: "crash", detail: describeError(error) }))
      .finally(() => this.dueTimes.delete(id));

    const result = await waitAtMost(systemClock, dueAt - systemClock.now(), running, signal);
    this.planListeners.delete(id);
    if (!result) this.host.remote.abort(id);
    return result ?? fail({ kind: "overrun", detail: "it did not answer in time" });
  }
}
