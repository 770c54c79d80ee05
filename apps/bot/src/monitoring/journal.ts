/** Keeps the bot's records, in order, until the recorder has stored them. Adding one never waits. */
import { type Clock, describeError } from "@slalom/runtime";
import { BackgroundTask } from "../background-task";
import type { Log, RecorderHandle, StorageFailure, StoredRecord } from "../contracts";

/** 200 games last over an hour, and take at most about 30 MB. */
const CAPACITY = { game: 200, warning: 1000, stop: 1000 };
const DROPPED = `over ${CAPACITY.game} games wait, so the oldest are dropped: their results are fetched later`;
const RETRY_MS = 500;
/** A record that fails this often, for a reason that will not pass, must not hold up the records behind it. */
const MAX_ATTEMPTS = 5;
/** A shorter failure, such as the lock of a small import, is no trouble. */
const BRIEF_FAILURE_MS = 3000;
/** Checks are counted and not timed, so that a bot that was suspended does not blame its recorder. */
const STALLED_CHECKS = 4;
const STUCK_CHECKS = 60;

export class Journal {
  /** A game's key is its serial, so that a newer report takes the place of one that still waits. */
  private readonly waiting = new Map<unknown, StoredRecord>();
  private readonly closing = new AbortController();
  private readonly draining = new BackgroundTask(() => this.drain());
  private failure: { readonly since: number; readonly cause: string } | undefined;
  /** Undefined while no test write is under way. */
  private unansweredChecks: number | undefined;

  constructor(
    private readonly recorder: RecorderHandle,
    private readonly clock: Clock,
    private readonly log: Pick<Log, "warn">,
  ) {}

  get records(): StoredRecord[] {
    return [...this.waiting.values()];
  }

  /** Why records are not being stored, once that has lasted for a few seconds. */
  get writeError(): string | null {
    if (this.failure && this.clock.now() - this.failure.since >= BRIEF_FAILURE_MS) return this.failure.cause;
    return (this.unansweredChecks ?? 0) >= STALLED_CHECKS ? "a write has not finished for several seconds" : null;
  }

  add(record: StoredRecord): void {
    this.waiting.set(record.kind === "game" ? record.report.serial : record, record);
    this.draining.request();
    const [oldest, ...others] = [...this.waiting].filter(([, { kind }]) => kind === record.kind);
    if (others.length < CAPACITY[record.kind]) return;
    this.waiting.delete(oldest?.[0]);
    if (record.kind === "game") this.log.warn(DROPPED);
  }

  /** To be called regularly. While no game is on, its test write is what finds out whether the database works. */
  check(): void {
    if (this.unansweredChecks !== undefined) {
      if (++this.unansweredChecks % STUCK_CHECKS === 0) this.recorder.replace?.();
      return;
    }
    this.unansweredChecks = 0;
    void this.store().then((failure) => {
      this.unansweredChecks = undefined;
      // On a full disk the test write succeeds, while a record fails.
      if (failure || this.waiting.size === 0) this.noteOutcome(failure);
    });
  }

  /** Resolves once everything so far is stored. */
  async flush(): Promise<void> {
    await this.draining.running;
  }

  /** Stops storing. Whatever waits stays in `records`. */
  close(): void {
    this.closing.abort();
  }

  private async drain(): Promise<void> {
    const { clock, waiting } = this;
    const { signal } = this.closing;
    let attempts = 0;
    for (let [next] = waiting; next && !signal.aborted; [next] = waiting) {
      const [key, record] = next;
      const failure = await this.store(record);
      this.noteOutcome(failure);
      if (failure && (failure.kind === "transient" || ++attempts < MAX_ATTEMPTS)) {
        await clock.sleepUntil(clock.now() + RETRY_MS, signal);
        continue;
      }
      attempts = 0;
      if (waiting.get(key) === record) waiting.delete(key);
      if (failure?.kind === "other" && record.kind === "game")
        this.log.warn(`game ${record.report.gameId} could not be stored: ${failure.cause}`);
    }
  }

  private store(record?: StoredRecord): Promise<StorageFailure | null> {
    return this.recorder.store(record).catch((error: unknown) => ({ kind: "other", cause: describeError(error) }));
  }

  private noteOutcome(failure: StorageFailure | null): void {
    this.failure = failure ? { since: this.failure?.since ?? this.clock.now(), cause: failure.cause } : undefined;
  }
}
