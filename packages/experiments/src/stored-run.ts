/** The life of a stored run: it is opened, its games are played several at a time and stored as they end, and it is closed. */
import { setMaxListeners } from "node:events";
import {
  type Database,
  getRun,
  type NewRun,
  type RunGame,
  type StoredRun,
  saveTrials,
  type Trial,
  updateRun,
} from "@slalom/db";
import { UnavailableError } from "@slalom/runtime";
import { listPointSteps, parseGame } from "@slalom/sim";
import { getOwnBuild, scorePlan } from "@slalom/solver";
import { openRun } from "./earlier-runs";
import { type Executor, type ExecutorOptions, openExecutor } from "./executors";
import { type Attempt, describeMachine } from "./game-player";
import { describeChanges, formatSide, isLive, type LiveSide, readSetup, type Side } from "./sides";

export interface Progress {
  update(done: number, note: string): void;
  stop(): void;
}

export interface RunContext extends ExecutorOptions {
  readonly db: Database;
  /** Interrupts the run, which stays unfinished. */
  readonly signal: AbortSignal;
  /** The time limit, by `performance.now()`. The caller aborts `signal` then. */
  readonly endsAt?: number;
  readonly showProgress: (total: number, done: number, unit?: string) => Progress;
}

export interface RunChoice {
  readonly note?: string;
  /** Starts anew, whatever is stored. */
  readonly fresh?: boolean;
}

interface RunPlan extends RunChoice, Pick<NewRun, "kind" | "games" | "settings" | "contest"> {
  readonly sides: readonly Side[];
}

const HEARTBEAT_MS = 2000;

/** `play` adds what the run lacks, and tells whether it is then complete. */
export async function playStoredRun(
  { kind, games, settings, contest, sides, note, fresh = false }: RunPlan,
  context: RunContext,
  play: (player: RunPlayer) => Promise<boolean>,
): Promise<StoredRun> {
  const { db, signal, log } = context;
  const setups = await Promise.all(sides.map(readSetup));
  const executor = await openExecutor(sides.filter(isLive), context);
  try {
    const origin = { sides: sides.map(formatSide), version: getOwnBuild().version, machine: describeMachine() };
    const run = await openRun(db, { kind, games, settings, contest, setups, ...origin }, fresh, log);
    await updateRun(db, run.id, { note, aliveAt: Date.now() });
    const heartbeat = setInterval(() => updateRun(db, run.id, { aliveAt: Date.now() }).catch(() => {}), HEARTBEAT_MS);
    const outcome = await play(new RunPlayer(run, games, executor, context)).catch((error: Error) => error);
    clearInterval(heartbeat);
    const changes = describeChanges(setups, await Promise.all(sides.map(readSetup)));
    const warning = changes ? `During this run, ${changes}.` : undefined;
    await updateRun(db, run.id, {
      aliveAt: null,
      isFinished: outcome === true || undefined,
      updatedAt: Date.now(),
      warning,
    });
    if (outcome instanceof UnavailableError) outcome.message += `. The same command resumes run ${run.id}`;
    if (typeof outcome !== "boolean" && !signal.aborted) throw outcome;
    return await getRun(db, run.id);
  } finally {
    await executor.close();
  }
}

/** Plays the games of a run, and keeps the database and `run` up to date. */
export class RunPlayer {
  constructor(
    readonly run: StoredRun,
    readonly games: readonly RunGame[],
    private readonly executor: Executor,
    private readonly context: RunContext,
  ) {}

  /** Starts the jobs in order, as many at once as the executor takes, until all are done or `isSettled`. Throws on an interruption. */
  async runJobs(
    jobs: readonly ((signal: AbortSignal) => Promise<void>)[],
    isSettled = (): boolean => false,
  ): Promise<void> {
    const { signal } = this.context;
    const running = new Set<Promise<unknown>>();
    const stop = new AbortController();
    const abort = (): void => stop.abort();
    setMaxListeners(0, stop.signal);
    signal.addEventListener("abort", abort);
    try {
      for (let next = 0; (next < jobs.length || running.size > 0) && !signal.aborted && !isSettled(); ) {
        for (; next < jobs.length && running.size < this.executor.concurrency(); next++) {
          const task: Promise<unknown> = Promise.resolve(jobs[next]?.(stop.signal)).then(() => running.delete(task));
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

  /** Plays one game on one machine, by slot. The sides take turns to go first, so a machine that slows down treats them alike. */
  async play(
    index: number,
    sides: readonly [number, LiveSide][],
    signal: AbortSignal,
  ): Promise<[number, Trial & Pick<Attempt, "timings">][]> {
    const { targets, seed } = this.games[index] as RunGame;
    const game = parseGame(targets);
    const order = takeTurns(sides, index);
    const attempts =
      order.length === 0 ? [] : await this.executor.play({ game, seed, sides: order.map(([, side]) => side) }, signal);
    // A game that was cut short must not be stored.
    signal.throwIfAborted();
    return order.map(([slot], i) => {
      const { plan, ...attempt } = attempts[i] as Attempt;
      const pointSteps = plan ? listPointSteps(scorePlan(game, plan).scores) : [];
      return [
        slot,
        { ...attempt, score: pointSteps.length, pointSteps, plan: plan?.map(String) ?? null, measurement: null },
      ];
    });
  }

  async save(index: number, trials: readonly [number, Trial][]): Promise<void> {
    await saveTrials(this.context.db, this.run.id, index, trials);
    for (const [slot, { score, pointSteps, fault, detail, machine }] of trials)
      this.run.games[index]?.trials.splice(slot, 1, { score, pointSteps, fault, detail, machine, measurement: null });
  }
}

export function takeTurns<T>(sides: readonly T[], gameIndex: number): T[] {
  const first = gameIndex % sides.length;
  return [...sides.slice(first), ...sides.slice(0, first)];
}
