/** The life of a stored run: it is resumed or created, its games are played several at a time, and it is finished. */
import { setMaxListeners } from "node:events";
import {
  createRun,
  type Database,
  findUnfinishedRun,
  finishRun,
  getRun,
  type NewRun,
  type RunRecord,
  saveRunNote,
} from "@slalom/db";
import { UnavailableError } from "@slalom/sim";
import { solverVersion } from "@slalom/solver";
import { type Executor, type ExecutorOptions, openExecutor } from "./executors";
import { describeChanges, formatSide, readSetup, type Side } from "./sides";
import { describeMachine } from "./trial";

export interface Progress {
  update(done: number, note: string): void;
  stop(): void;
}

export interface RunContext extends ExecutorOptions {
  readonly db: Database;
  /** Interrupts the run, which stays unfinished. */
  readonly signal: AbortSignal;
  readonly showProgress: (total: number, done: number, unit?: string) => Progress;
}

export interface RunChoice {
  readonly note?: string;
  /** Starts anew, even if the same run was interrupted. */
  readonly fresh?: boolean;
}

interface RunPlan extends RunChoice, Pick<NewRun, "kind" | "games" | "settings"> {
  readonly sides: readonly Side[];
}

/** Resumes the interrupted run that is the same in every way, or else starts one. `play` adds what the run lacks. */
export async function playStoredRun(
  { kind, games, settings, sides, note, fresh }: RunPlan,
  context: RunContext,
  play: (run: RunRecord, executor: Executor) => Promise<void>,
): Promise<RunRecord> {
  const { db, signal } = context;
  const readSetups = (): Promise<NewRun["setups"]> => Promise.all(sides.map((side) => readSetup(db, side)));
  const setups = await readSetups();
  const liveSides = sides.filter((side) => side.kind !== "stored");
  const executor = await openExecutor(liveSides, context);
  try {
    const origin = { version: solverVersion(), machine: describeMachine() };
    const labels = {
      sides: sides.map((side) => formatSide(side)),
      names: sides.map((side) => formatSide(side, false)),
    };
    const run = await openRun(context, !fresh, { kind, games, settings, setups, ...origin, ...labels });
    if (note !== undefined) await saveRunNote(db, run.id, note);
    await play(run, executor).catch((error: unknown) => {
      if (error instanceof UnavailableError) error.message += `. The same command resumes run ${run.id}`;
      if (!signal.aborted) throw error;
    });
    if (!signal.aborted) await finishRun(db, run.id);

    const changes = describeChanges(setups, await readSetups().catch(() => setups));
    const warning = `Warning: during this run, ${changes.join(", and ")}.`;
    if (changes.length > 0) await saveRunNote(db, run.id, `${note ?? run.note}\n${warning}`.trim());
    return await getRun(db, run.id);
  } finally {
    await executor.close();
  }
}

async function openRun({ db, log }: RunContext, mayResume: boolean, run: NewRun): Promise<RunRecord> {
  const earlier = mayResume ? await findUnfinishedRun(db, run) : undefined;
  if (earlier?.isSame) return getRun(db, earlier.run.id);
  if (earlier) {
    const changes = describeChanges(earlier.run.setups, run.setups).join(", and ") || "its flags have changed";
    log(`Starting a new run, and not resuming run ${earlier.run.id}: ${changes}.`);
  }
  return getRun(db, await createRun(db, run));
}

/**
 * Starts the jobs in order, as many at once as the executor takes, until all are done or `isSettled`. A job whose signal
 * has aborted was cut short, and must not store a result. Throws when the run is interrupted.
 */
export async function runJobs(
  jobs: readonly ((signal: AbortSignal) => Promise<void>)[],
  executor: Executor,
  signal: AbortSignal,
  isSettled = (): boolean => false,
): Promise<void> {
  const waiting = [...jobs];
  const running = new Set<Promise<unknown>>();
  const stop = new AbortController();
  const abort = (): void => stop.abort();
  setMaxListeners(0, stop.signal);
  signal.addEventListener("abort", abort);
  try {
    while (!signal.aborted && waiting.length + running.size > 0 && !isSettled()) {
      for (const job of waiting.splice(0, Math.max(0, executor.concurrency() - running.size))) {
        const task: Promise<unknown> = job(stop.signal).then(() => running.delete(task));
        running.add(task);
      }
      await Promise.race(running);
    }
  } finally {
    signal.removeEventListener("abort", abort);
    abort();
    await Promise.allSettled(running);
  }
  signal.throwIfAborted();
}

/** The order in which sides play a game. They take turns to go first, so a machine that slows down treats them alike. */
export function takeTurns<T>(sides: readonly T[], gameIndex: number): T[] {
  const first = gameIndex % sides.length;
  return [...sides.slice(first), ...sides.slice(0, first)];
}
