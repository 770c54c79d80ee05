/** The life of a stored run: it is opened, its games are played several at a time and stored as they end, and it is closed. */
import { setMaxListeners } from "node:events";
import {
  type Database,
  getRun,
  getRunGame,
  type Measurement,
  type NewRun,
  type RunGame,
  type StoredRun,
  saveTrials,
  type Trial,
  updateRun,
} from "@slalom/db";
import { AT_REVEAL } from "@slalom/formats/write-game";
import { REPLIES } from "@slalom/protocol";
import { UnavailableError, withScope } from "@slalom/runtime";
import { listPointSteps, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { countUsableCores, getOwnBuild, scorePlan } from "@slalom/solver";
import { openRun } from "./earlier-runs";
import { type Attempt, describeMachine, type Executor, GamePlayer } from "./game-player";
import { describeChanges, formatSide, isLive, type LiveSide, readSetup, type Side, type StoredSide } from "./sides";

export interface RunContext {
  readonly db: Database;
  /** The most games to play at once in this process. */
  readonly jobs?: number;
  /** Sends the games to workers. */
  readonly redisUrl?: string;
  /** Interrupts the run, which stays unfinished. */
  readonly signal: AbortSignal;
  /** The time limit, by `performance.now()`. The caller aborts `signal` then. */
  readonly endsAt?: number;
  readonly note?: string;
  /** Starts anew, whatever is stored. */
  readonly fresh?: boolean;
  readonly log: (line: string) => void;
  readonly showProgress: (total: number, done: number, unit?: string) => Progress;
}

export type Progress = { update(done: number, note: string): void; stop(): void };

/** One game, for the sides in these slots of the run. Those that have a trial in it already are left out. */
type Job = { readonly index: number; readonly slots: readonly number[] };

/** Plays the jobs in order, until all are done or `isSettled`. Throws when the run is interrupted. */
type PlayJobs = (jobs: readonly Job[], onPlayed: (numDone: number) => void, isSettled?: () => boolean) => Promise<void>;

interface RunPlan extends Pick<NewRun, "kind" | "games" | "settings" | "contest"> {
  readonly sides: readonly Side[];
  /** Completes a trial's measurement. Without it, none is stored. */
  readonly measure?: (measurement: Measurement, index: number) => Promise<Measurement>;
}

const HEARTBEAT_MS = 2000;

/** `play` adds what the run lacks, and tells whether it is then complete. The run that it is given is kept up to date. */
export async function playStoredRun(
  { sides, measure, ...plan }: RunPlan,
  context: RunContext,
  play: (run: StoredRun, playJobs: PlayJobs) => Promise<boolean>,
): Promise<StoredRun> {
  const { db, note } = context;
  const setups = await Promise.all(sides.map(readSetup));
  const executor = await openExecutor(sides.filter(isLive), context);
  try {
    const origin = { sides: sides.map(formatSide), version: getOwnBuild().version, machine: describeMachine() };
    const run = await openRun(db, { ...plan, setups, ...origin }, context);
    await updateRun(db, run.id, { note, aliveAt: Date.now() });

    const playGame = async ({ index, slots }: Job, signal: AbortSignal): Promise<void> => {
      const { key, seed, trials } = run.games[index] as StoredRun["games"][number];
      const { targets, played } = plan.games[index] as RunGame;
      const game = parseGame(targets);
      const fields = { ...AT_REVEAL, game_id: played?.gameId, plan_length: PLAN_LENGTH };
      const state = played ? REPLIES.state.parse({ ...targets, ...fields }) : undefined;
      // A tuning run has one side, which each candidate plays with its own values.
      const getSide = (slot: number): Side =>
        ({ ...(sides[slot] ?? sides[0]), values: run.candidates[slot]?.values }) as Side;
      const missing = takeTurns(slots, index).flatMap((slot) => (trials[slot] ? [] : { slot, side: getSide(slot) }));
      const live = missing.map(({ side }) => side).filter(isLive);
      const attempts = live.length > 0 ? await executor.play({ game, seed, state, sides: live }, signal) : [];
      // A game that was cut short must not be stored.
      signal.throwIfAborted();
      const added: [number, Trial][] = [];
      for (const { slot, side } of missing) {
        const attempt = isLive(side) ? (attempts.shift() as Attempt) : await readStoredAttempt(db, side, key, seed);
        const pointSteps = attempt.plan ? listPointSteps(scorePlan(game, attempt.plan.map(Number)).scores) : [];
        const measurement = measure && attempt.measurement ? await measure(attempt.measurement, index) : null;
        added.push([slot, { ...attempt, score: pointSteps.length, pointSteps, measurement }]);
      }
      await saveTrials(db, run.id, index, added);
      for (const [slot, { plan, ...summary }] of added) trials[slot] = summary;
    };
    const playJobs: PlayJobs = async (all, onPlayed, isSettled = () => false) => {
      const jobs = all.filter(({ index, slots }) => slots.some((slot) => !run.games[index]?.trials[slot]));
      let numDone = all.length - jobs.length;
      const running = new Set<Promise<unknown>>();
      await withScope(context.signal, async (signal) => {
        setMaxListeners(0, signal);
        for (let next = 0; (next < jobs.length || running.size > 0) && !signal.aborted && !isSettled(); ) {
          while (next < jobs.length && running.size < executor.concurrency()) {
            const job: Promise<unknown> = playGame(jobs[next++] as Job, signal)
              .then(() => onPlayed(++numDone))
              .then(() => running.delete(job));
            running.add(job);
          }
          await Promise.race(running);
        }
      }).finally(() => Promise.allSettled(running));
      context.signal.throwIfAborted();
    };

    const heartbeat = setInterval(() => updateRun(db, run.id, { aliveAt: Date.now() }).catch(() => {}), HEARTBEAT_MS);
    const outcome = await play(run, playJobs).catch((error: Error) => error);
    clearInterval(heartbeat);
    const changes = describeChanges(setups, await Promise.all(sides.map(readSetup)));
    const warning = changes ? `During this run, ${changes}.` : undefined;
    await updateRun(db, run.id, { isFinished: outcome === true, aliveAt: null, updatedAt: Date.now(), warning });
    if (outcome instanceof UnavailableError) outcome.message += `. The same command resumes run ${run.id}`;
    if (typeof outcome !== "boolean" && !context.signal.aborted) throw outcome;
    return await getRun(db, run.id);
  } finally {
    await executor.close();
  }
}

async function openExecutor(sides: readonly LiveSide[], { redisUrl: url, jobs, log }: RunContext): Promise<Executor> {
  if (url && sides.length > 0) {
    // BullMQ is loaded only here, so that it costs nothing without REDIS_URL.
    const { openDispatcher } = await import("./remote/dispatcher");
    const dispatcher = await openDispatcher(sides, { url, version: getOwnBuild().version, log });
    if (dispatcher) log(`Workers: ${dispatcher.names.join(", ")}`);
    if (dispatcher) return dispatcher;
    log("No worker can play these sides, so they are played here.");
  }
  const threads = Math.max(1, ...sides.map((side) => side.threads));
  const cores = countUsableCores();
  if (threads > cores) log(`warning: ${threads} threads on ${cores} cores will slow each other`);
  const concurrency = Math.max(1, Math.min(jobs ?? Infinity, Math.floor(cores / threads)));
  return Object.assign(new GamePlayer(concurrency * threads), { concurrency: () => concurrency });
}

/** Plans are large, so a stored side's is read only when it is needed. */
async function readStoredAttempt(db: Database, stored: StoredSide, key: string, seed: number): Promise<Attempt> {
  const { index = 0, trial } = stored.find(key, seed) ?? {};
  return { ...trial, plan: (await getRunGame(db, stored.run.id, index)).plans[stored.side] } as Attempt;
}

/** The order in which sides play a game. They take turns to go first, so a machine that slows down treats them alike. */
export function takeTurns<T>(sides: readonly T[], gameIndex: number): T[] {
  const first = gameIndex % sides.length;
  return [...sides.slice(first), ...sides.slice(0, first)];
}
