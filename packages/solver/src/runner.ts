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
import { isBetter, type ScoredPlan } from "./planner";
import { type BuiltInSpec, parsePlanner } from "./planner-spec";
import { chooseOptional } from "./policies";
import { isProgram, type Program } from "./programs/command";
import { type PlannerFailure, type PlannerResult, type RunPlanner, shareThreads, type Task } from "./task";
import { type Report, readSharedClock } from "./thread-messages";
import { WatchedThread } from "./watched-thread";

export interface RunnerOptions {
  /** Where the built-in planners come from. The default is the running build. */
  readonly build?: Build;
  /** Runs the planners' threads at the lowest priority, where the system allows that. */
  readonly isBackground?: boolean;
  /** Gets the lines that a built-in planner prints. They go to standard error by default. */
  readonly onOutput?: (line: string) => void;
}

/** A built-in planner whose thread fails this often on one game will go on failing. */
const MAX_ATTEMPTS = 3;
/** After a task's end, it takes a moment to stop a program and to read the rest of its output. */
const RESULT_GRACE_MS = 400;
const POLICY_MS = 500;
/** About 24 days, which keeps a deadline in nanoseconds within 64 bits. */
const LONGEST_MS = 2 ** 31;

export class Runner {
  readonly version: string;
  private readonly build: Build;
  private readonly threads = new Set<WatchedThread>();
  /** The planner threads that no task holds, the warmest last. */
  private idle: WatchedThread[] = [];
  private programThread: WatchedThread | undefined;
  private isClosed = false;

  constructor(private readonly options: RunnerOptions = {}) {
    this.build = options.build ?? getOwnBuild();
    this.version = this.build.version;
  }

  readonly run: RunPlanner = async (planner, task) => {
    const nothing = { planner, version: this.version, best: null, failure: null, stderr: "" };
    try {
      const spec = parsePlanner(planner, this.build);
      if (this.isClosed || task.signal?.aborted) return nothing;
      const outcome =
        spec.kind === "program" ? this.runProgram(planner, spec, task) : this.runBuiltIn(planner, spec, task);
      return { ...nothing, ...(await outcome) };
    } catch (error) {
      return { ...nothing, failure: { kind: "crash", detail: describeError(error) } };
    }
  };

  /** Starts the threads that `runPlanners` will need, so that their start takes nothing from the first game. */
  prepare(planners: readonly string[], threads: number): void {
    if (planners.some(isProgram)) this.getProgramThread();
    const shares = shareThreads(threads, planners.length).filter((_, i) => !isProgram(planners[i] ?? ""));
    this.idle.push(...shares.flatMap((length) => Array.from({ length }, () => this.takeThread())));
  }

  /** Asks the build's policy. If that fails, is slow or gives an illegal point, the running build chooses. */
  async chooseOptional(policy: string, required: readonly Point[], seed: number): Promise<Point> {
    const thread = this.takeThread();
    const ending = await waitAtMost(systemClock, POLICY_MS, thread.call({ id: randomUUID(), policy, required, seed }));
    this.idle.push(thread);
    if (ending?.target && isLegalOptional(ending.target)) return ending.target;
    return chooseOptional(POLICY_NAMES.find((name) => name === policy) ?? DEFAULT_POLICY, required, makeRandom(seed));
  }

  /** Tasks that are under way end with what they have found. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.threads].map((thread) => thread.close()));
  }

  private async runBuiltIn(text: string, spec: BuiltInSpec, task: Task): Promise<Partial<PlannerResult>> {
    const { game, threads = 1, signal, onPlan } = task;
    checkGame(game);
    const { seed: seedOffset = 0, ...settings } = spec.settings;
    const milliseconds = Math.max(0, Math.min(task.milliseconds, LONGEST_MS));
    const deadline = new BigInt64Array(new SharedArrayBuffer(8));
    deadline[0] = process.hrtime.bigint() + BigInt(Math.round(milliseconds * 1e6));
    const assignment = { id: randomUUID(), game, planner: spec.planner, settings, deadline };
    const isOver = (): boolean => deadline[0] === 0n || !!signal?.aborted;

    let best: ScoredPlan | null = null;
    let failure: PlannerFailure | null = null;
    const onReport = ({ plan }: Report): void => {
      if (!plan || isOver() || (best && !isBetter(plan, best))) return;
      best = plan;
      onPlan?.({ ...plan, planner: text, version: this.version });
    };
    const held: WatchedThread[] = [];
    const planOnThread = async (_: unknown, index: number): Promise<void> => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS && !isOver(); attempt++) {
        const thread = this.takeThread();
        held[index] = thread;
        const seed = task.seed + seedOffset + attempt;
        const { crash, wasQueued } = await thread.call({ ...assignment, index, seed }, onReport);
        if (crash === undefined) return;
        if (!wasQueued) failure ??= { kind: "crash", detail: crash };
      }
    };

    try {
      await waitAtMost(systemClock, milliseconds, Promise.all(Array.from({ length: threads }, planOnThread)), signal);
      // If this thread was held up past the deadline, plans are waiting to be read, and timers come before messages.
      await nextTurn();
    } finally {
      Atomics.store(deadline, 0, 0n);
      this.idle.push(...held.filter(Boolean));
    }
    return { best, failure };
  }

  private async runProgram(planner: string, program: Program, fullTask: Task): Promise<Partial<PlannerResult>> {
    const { signal, onPlan, onStderr, game, seed, milliseconds, threads, state, hasDeadline, startUpMs, cwd } =
      fullTask;
    const task = { game, seed, milliseconds, threads, state, hasDeadline, startUpMs, cwd };
    const id = randomUUID();
    const thread = this.getProgramThread();
    let found: Partial<PlannerResult> = { version: "unknown" };
    let isOver = false;
    const job = { id, program, task, sentAt: readSharedClock(), wantsStderr: !!onStderr };
    const running = thread.call(job, ({ plan, stderr, version = "" }) => {
      if (isOver) return;
      if (stderr) onStderr?.(stderr, planner);
      if (!plan) return;
      found = { version, best: plan };
      onPlan?.({ ...plan, planner, version });
    });

    // The thread keeps the time limit itself. These waits matter only if it is held up.
    let ending = await waitAtMost(
      systemClock,
      hasDeadline ? milliseconds + RESULT_GRACE_MS : Infinity,
      running,
      signal,
    );
    if (!ending && signal?.aborted) thread.send({ id, isCancelled: true });
    ending ??= await waitAtMost(systemClock, signal?.aborted ? RESULT_GRACE_MS : 1, running);
    isOver = true;
    if (ending?.result) return ending.result;
    if (ending?.crash) return { ...found, failure: { kind: "crash", detail: ending.crash } };
    if (this.isClosed || signal?.aborted) return found;
    return { ...found, failure: { kind: "overrun", detail: "it did not answer in time" } };
  }

  /** A thread that is still ending its last task will do, since it is warm, unless it shows signs of hanging. */
  private takeThread(): WatchedThread {
    const usable = this.idle.filter((thread) => thread.isAlive && !thread.isQuiet);
    const thread =
      usable.findLast(({ isBusy }) => !isBusy) ??
      usable.at(-1) ??
      this.startThread(join(this.build.folder, "planner-thread.js"), this.options.isBackground);
    this.idle = this.idle.filter((each) => each !== thread && each.isAlive);
    return thread;
  }

  private getProgramThread(): WatchedThread {
    if (!this.programThread?.isAlive) this.programThread = this.startThread(locateBuiltFile("program-thread.js"));
    return this.programThread;
  }

  private startThread(file: string, isBackground = false): WatchedThread {
    const thread = new WatchedThread(file, isBackground, this.options.onOutput ?? console.error);
    for (const each of this.threads) if (!each.isAlive) this.threads.delete(each);
    this.threads.add(thread);
    if (this.isClosed) void thread.close();
    return thread;
  }
}
