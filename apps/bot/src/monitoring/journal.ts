/** Keeps the bot's records until a recorder has stored them, and replaces a recorder that has died or is stuck. */
import { type Clock, waitAtMost, describeError } from "@slalom/runtime";
import type { Log, RecorderApi, StorageFailure, StoredRecord } from "../contracts";
import { TaskQueue } from "../task-queue";

export interface RecorderHandle {
  readonly api: RecorderApi;
  /** Ends the recorder at once, which makes its unanswered calls reject. */
  kill(): Promise<void>;
}

export interface JournalOptions {
  readonly clock: Clock;
  readonly log: Log;
  /** `onDeath` is to be told when the recorder has ended, and why. */
  readonly startRecorder: (onDeath: (cause: string) => void) => RecorderHandle;
}

type Opening = Awaited<ReturnType<RecorderApi["open"]>>;

/** This is over an hour of games, and takes at most about 30 MB. */
const MAX_GAMES = 200;
const MAX_INCIDENTS = 1000;
const RETRY_MS = 500;
/** A record that fails this often, for a reason that will not pass, must not hold up the records behind it. */
const MAX_ATTEMPTS = 5;
/** A recorder that keeps dying is restarted ever more slowly, since each start takes time from the planners. */
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 8000;
/** A shorter failure, such as the lock of a small import, is no trouble. */
const BRIEF_FAILURE_MS = 3000;
/** Heartbeats are counted and not timed, so that a bot that was suspended does not blame its recorder. */
const STALLED_HEARTBEATS = 4;
const STUCK_HEARTBEATS = 60;

export class Journal {
  /** The result of the first recorder's attempt to open the database. */
  readonly firstOpening: Promise<Opening>;
  private readonly games: TaskQueue;
  private readonly incidents = new TaskQueue(MAX_INCIDENTS);
  private readonly heartbeats = new TaskQueue(1);
  private readonly closing = new AbortController();
  private recorder: RecorderHandle | undefined;
  /** Resolves once the current recorder has tried to open the database. */
  private opening: Promise<unknown>;
  private restartPause = 0;
  private lastStoredGame: StoredRecord | undefined;
  /** The queues whose last attempt has failed. */
  private readonly failures = new Map<TaskQueue, { readonly since: number; readonly cause: string }>();
  private unansweredHeartbeats = 0;

  constructor(private readonly options: JournalOptions) {
    const warning = `over ${MAX_GAMES} games wait to be stored, so the oldest are dropped: their results are fetched later`;
    this.games = new TaskQueue(MAX_GAMES, () => options.log.warn(warning));
    this.firstOpening = this.startRecorder();
    this.opening = this.firstOpening;
  }

  /** The number of records that wait to be stored. */
  get backlog(): number {
    return this.games.size + this.incidents.size + this.heartbeats.size;
  }

  get numWaitingGames(): number {
    return this.games.size;
  }

  /** Why records are not being stored, once that has lasted for a few seconds. */
  get writeError(): string | null {
    const lasting = [...this.failures.values()].find(
      ({ since }) => this.options.clock.now() - since >= BRIEF_FAILURE_MS,
    );
    const isStalled = this.unansweredHeartbeats > STALLED_HEARTBEATS;
    return lasting?.cause ?? (isStalled ? "a write has not finished for several seconds" : null);
  }

  add(record: StoredRecord): void {
    if (record.kind === "game") {
      this.games.push(() => this.store(record, this.games), record.report.serial);
    } else if (record.kind === "heartbeat") {
      this.heartbeats.push(() => this.store(record, this.heartbeats));
    } else {
      this.incidents.push(() => this.store(record, this.incidents));
    }
  }

  /** To be called once in each heartbeat's period. */
  checkRecorder(): void {
    this.unansweredHeartbeats = this.heartbeats.size > 0 ? this.unansweredHeartbeats + 1 : 0;
    if (this.unansweredHeartbeats > 0 && this.unansweredHeartbeats % STUCK_HEARTBEATS === 0) void this.recorder?.kill();
  }

  /** Resolves once everything so far is stored. */
  async flush(): Promise<void> {
    await Promise.all([this.games.flush(), this.incidents.flush(), this.heartbeats.flush()]);
  }

  /** Resolves once the results of all games so far are stored too. */
  async idle(): Promise<void> {
    await this.flush();
    await this.recorder?.api.idle();
  }

  /** Gives up on whatever still waits. */
  async close(patienceMs: number): Promise<void> {
    const { recorder, options } = this;
    this.closing.abort();
    if (!recorder) return;
    await waitAtMost(options.clock, patienceMs, recorder.api.close()).catch(() => {});
    await waitAtMost(options.clock, patienceMs, recorder.kill());
  }

  private async startRecorder(): Promise<Opening> {
    try {
      this.recorder = this.options.startRecorder((cause) => this.restartRecorder(cause));
    } catch (error) {
      queueMicrotask(() => this.restartRecorder(describeError(error)));
    }
    return this.recorder?.api.open().catch(toFailure) ?? toFailure("the recorder could not be started");
  }

  private restartRecorder(cause: string): void {
    const { clock, log } = this.options;
    const { signal } = this.closing;
    this.recorder = undefined;
    if (signal.aborted) return;
    log.warn(`restarting the recorder: ${cause}`);
    this.noteFailure(this.heartbeats, `the recorder has died: ${cause}`);
    this.opening = clock
      .sleepUntil(clock.now() + this.restartPause, signal)
      .then(() => (signal.aborted ? undefined : this.startRecorder()));
    this.restartPause = Math.min(LONGEST_PAUSE_MS, 2 * this.restartPause + FIRST_PAUSE_MS);
    // A recorder fetches results only once it has been given a game, and after a contest's last game no other comes.
    if (this.lastStoredGame && this.games.size === 0) this.add(this.lastStoredGame);
  }

  private async store(record: StoredRecord, queue: TaskQueue): Promise<void> {
    const { clock, log } = this.options;
    const { signal } = this.closing;
    for (let attempts = 0; !signal.aborted; await clock.sleepUntil(clock.now() + RETRY_MS, signal)) {
      const opening = this.opening;
      await opening;
      // That recorder has died while starting, which is not this record's fault.
      if (opening !== this.opening || !this.recorder) continue;

      const failure = await this.recorder.api.store(record).catch(toFailure);
      if (queue === this.heartbeats) this.unansweredHeartbeats = 0;
      if (!failure) {
        this.failures.delete(queue);
        if (record.kind !== "game" || record === this.lastStoredGame) return;
        this.lastStoredGame = record;
        if (record.report.end) this.restartPause = 0;
        return;
      }
      this.noteFailure(queue, failure.cause);
      // The next heartbeat takes this one's place.
      if (record.kind === "heartbeat") return;
      if (failure.kind !== "transient" && ++attempts === MAX_ATTEMPTS) {
        // Only a queue that is still trying counts as failing. A game that was not stored shows in the bot's health.
        this.failures.delete(queue);
        if (record.kind === "game" && failure.kind !== "damaged")
          log.warn(`game ${record.report.gameId} could not be stored: ${failure.cause}`);
        return;
      }
    }
  }

  private noteFailure(queue: TaskQueue, cause: string): void {
    this.failures.set(queue, { since: this.failures.get(queue)?.since ?? this.options.clock.now(), cause });
  }
}

function toFailure(error: unknown): StorageFailure {
  return { kind: "other", cause: describeError(error) };
}
