/**
 * Runs planners, any number at once. The calling thread only exchanges messages, so it never waits for a disk, and a
 * planner that crashes or hangs cannot hold it up. Built-in planners run on threads that stay warm from game to game, and
 * all programs are started and read by one further thread.
 */
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { describeError, systemClock, waitAtMost } from "@slalom/runtime";
import { isLegalOptional, makeRandom, type Point } from "@slalom/sim";
import { type Build, getOwnBuild } from "./build";
import { locateBuiltFile } from "./built-file";
import { checkGame } from "./check-game";
import { DEFAULT_POLICY, POLICY_NAMES } from "./names";
import { isBetter } from "./planner";
import { isProgram, parseBuiltInPlanner } from "./planner-spec";
import { chooseOptional } from "./policies";
import { type PlannerResult, type RunPlanner, shareThreads, type Task } from "./task";
import type { Call, Report } from "./thread-messages";
import { type ThreadOptions, WatchedThread } from "./watched-thread";

/** A task that is under way. */
type Job = { planner: string; task: Task; call: Call; onReport: (report: Report) => void };

/** A built-in planner whose thread fails this often on one game will go on failing. */
const MAX_ATTEMPTS = 3;
/** After a task's end, it takes a moment to stop a program and to read the rest of its output. */
const RESULT_GRACE_MS = 400;
const POLICY_MS = 500;
/** About 24 days, which keeps a deadline in nanoseconds within 64 bits. */
const LONGEST_MS = 2 ** 31;

function makeCall(milliseconds: number): Call {
  const deadline = new BigInt64Array(new SharedArrayBuffer(8));
  deadline[0] = process.hrtime.bigint() + BigInt(Math.round(Math.min(milliseconds || 0, LONGEST_MS) * 1e6));
  return { id: randomUUID(), deadline };
}

export class Runner {
  readonly version: string;
  private readonly build: Build;
  private threads: WatchedThread[] = [];
  private programThread: WatchedThread | undefined;
  private isClosed = false;

  /** The built-in planners come from `build`, or else from the running build. */
  constructor(private readonly options: ThreadOptions & { readonly build?: Build } = {}) {
    this.build = options.build ?? getOwnBuild();
    this.version = this.build.version;
  }

  readonly run: RunPlanner = async (planner, task) => {
    const version = isProgram(planner) ? "unknown" : this.version;
    let result: PlannerResult = { planner, version, best: null, failure: null, stderr: "" };
    if (this.isClosed || task.signal?.aborted) return result;
    const call = makeCall(task.milliseconds);
    const onReport = ({ plan, stderr }: Report): void => {
      if (call.deadline[0] === 0n) return;
      if (stderr) task.onStderr?.(stderr);
      if (!plan || task.signal?.aborted || (result.best && !isBetter(plan, result.best))) return;
      result = { ...result, best: plan, version: plan.version ?? version };
      task.onPlan?.({ ...plan, planner, version: result.version });
    };
    const job = { planner, task, call, onReport };
    const ending = await (isProgram(planner) ? this.runProgram(job) : this.runBuiltIn(job)).catch((error) => ({
      failure: { kind: "crash", detail: describeError(error) } as const,
    }));
    Atomics.store(call.deadline, 0, 0n);
    return { ...result, ...ending };
  };

  /** Starts the threads that `runPlanners` will need, so that their start takes nothing from the first game. */
  prepare(planners: readonly string[], threads: number): void {
    if (this.isClosed) return;
    if (planners.some(isProgram)) this.getProgramThread();
    const shares = shareThreads(threads, planners.length).filter((_, i) => !isProgram(planners[i] ?? ""));
    const needed = shares.reduce((sum, share) => sum + share, 0);
    while (this.threads.filter(({ isFree }) => isFree).length < needed) this.startThread();
  }

  /** Asks the build's policy. If that fails, is slow or gives an illegal point, the running build chooses. */
  async chooseOptional(policy: string, required: readonly Point[], seed: number): Promise<Point> {
    const request = { ...makeCall(POLICY_MS), policy, required, seed };
    const ending = this.isClosed ? {} : await waitAtMost(systemClock, POLICY_MS, this.findThread().call(request));
    if (ending?.target && isLegalOptional(ending.target)) return ending.target;
    return chooseOptional(POLICY_NAMES.find((name) => name === policy) ?? DEFAULT_POLICY, required, makeRandom(seed));
  }

  /** Tasks that are under way end with what they have found. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.threads, this.programThread].map((thread) => thread?.close()));
  }

  private async runBuiltIn({ planner: text, task, call, onReport }: Job): Promise<Partial<PlannerResult>> {
    const { game, milliseconds, threads = 1, signal } = task;
    const { planner, settings: allSettings } = parseBuiltInPlanner(text, this.build);
    const { seed: seedOffset = 0, ...settings } = allSettings;
    checkGame(game);
    let failure: PlannerResult["failure"] = null;
    const planOnThread = async (_: unknown, index: number): Promise<void> => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS && call.deadline[0] !== 0n && !this.isClosed; attempt++) {
        const assignment = { ...call, game, planner, settings, index, seed: task.seed + seedOffset + attempt };
        const { crash, wasQueued } = await this.findThread().call(assignment, onReport);
        if (crash === undefined) return;
        if (!wasQueued) failure ??= { kind: "crash", detail: crash };
      }
    };
    await waitAtMost(systemClock, milliseconds, Promise.all(Array.from({ length: threads }, planOnThread)), signal);
    // If this thread was held up past the deadline, plans are waiting to be read, and timers come before messages.
    await nextTurn();
    return { failure };
  }

  private async runProgram({ planner, task, call, onReport }: Job): Promise<Partial<PlannerResult>> {
    const { game, seed, milliseconds, threads, state, hasDeadline, startUpMs, cwd, signal } = task;
    const data = { game, seed, milliseconds, threads, state, hasDeadline, startUpMs, cwd };
    const thread = this.getProgramThread();
    const running = thread.call({ ...call, planner, task: data, wantsStderr: !!task.onStderr }, onReport);
    // The thread keeps the time limit itself. These waits matter only if it is held up.
    await waitAtMost(systemClock, hasDeadline ? milliseconds + RESULT_GRACE_MS : Infinity, running, signal);
    thread.worker.postMessage(call.id);
    const { result, crash } = (await waitAtMost(systemClock, signal?.aborted ? RESULT_GRACE_MS : 1, running)) ?? {};
    if (crash) return { failure: { kind: "crash", detail: crash } };
    if (result || this.isClosed || signal?.aborted) return result ?? {};
    return { failure: { kind: "overrun", detail: "it did not answer in time" } };
  }

  /** The oldest thread is the warmest. One that is still ending its last task is better than a new one. */
  private findThread(): WatchedThread {
    const free = this.threads.filter(({ isFree }) => isFree);
    return free.find(({ isBusy }) => !isBusy) ?? free[0] ?? this.startThread();
  }

  private startThread(): WatchedThread {
    const thread = new WatchedThread(join(this.build.folder, "planner-thread.js"), this.options);
    this.threads = [...this.threads.filter(({ isAlive }) => isAlive), thread];
    return thread;
  }

  private getProgramThread(): WatchedThread {
    if (!this.programThread?.isAlive)
      this.programThread = new WatchedThread(locateBuiltFile("program-thread.js"), this.options);
    return this.programThread;
  }
}
