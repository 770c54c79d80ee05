import { type Database, describeDbError, isTransientError } from "@slalom/db";
import type { Clock } from "@slalom/protocol";
import type { DeadlineGuard } from "../deadline-guard";

export interface Write {
  /** May run more than once, so it must be safe to repeat. It only writes, and never calls the network. */
  readonly run: (db: Database) => Promise<unknown>;
  /** A waiting write is dropped when a later one has the same key. */
  readonly key?: string;
  /** Later writes depend on it, so it is never dropped to make room. */
  readonly isRequired?: boolean;
}

/** A game makes about twenty writes of up to 7 kB, so this is over an hour of play in about 30 MB. */
const CAPACITY = 5000;
const RETRY_MS = 500;

/** Writes in order and in the background. While the database is locked or its disk is full, the writes wait here. */
export class WriteQueue {
  /** Set while the last write has failed. */
  failure: { readonly since: number; readonly cause: string } | undefined;
  private readonly waiting: Write[] = [];
  private draining: Promise<void> | undefined;
  private readonly givenUp = new AbortController();
  private isRetrying = false;
  private numDropped = 0;

  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    private readonly log: (line: string) => void,
    private readonly guard: Pick<DeadlineGuard, "waitUntilClear">,
    private readonly capacity = CAPACITY,
  ) {}

  get backlog(): number {
    return this.waiting.length;
  }

  push(write: Write): void {
    // The first write may be running, and is left alone.
    const drop = (matches: (waiting: Write) => boolean): boolean => {
      const index = this.waiting.findIndex((waiting, i) => i > 0 && matches(waiting));
      return index > 0 && this.waiting.splice(index, 1).length > 0;
    };
    if (write.key !== undefined) drop(({ key }) => key === write.key);
    if (this.waiting.length >= this.capacity && drop(({ isRequired }) => !isRequired) && this.numDropped++ === 0) {
      this.log(`the queue of records is full at ${this.capacity}: dropping the oldest`);
    }
    this.waiting.push(write);
    this.draining ??= this.drain();
  }

  /** Resolves once everything pushed so far is written, or given up. */
  async flush(): Promise<void> {
    await this.draining;
  }

  /** Stops waiting for a database that still fails. */
  giveUp(): void {
    this.givenUp.abort();
  }

  private async drain(): Promise<void> {
    for (let write = this.waiting[0]; write; write = this.waiting[0]) {
      await this.guard.waitUntilClear();
      if (await this.attempt(write)) {
        this.waiting.shift();
      } else if (this.givenUp.signal.aborted) {
        this.log(
          `${this.waiting.splice(0).length} records were never written: the next start fills in what the server kept`,
        );
      } else {
        await this.clock.sleepUntil(this.clock.now() + RETRY_MS, this.givenUp.signal);
      }
    }
    this.draining = undefined;
  }

  /** Returns whether the write is done with. */
  private async attempt(write: Write): Promise<boolean> {
    try {
      await write.run(this.db);
    } catch (error) {
      const cause = describeDbError(error);
      this.failure = { since: this.failure?.since ?? this.clock.now(), cause };
      if (!isTransientError(error)) {
        this.log(`a record could not be stored: ${cause}`);
        return true;
      }
      if (!this.isRetrying)
        this.log(`the database cannot be written (${cause}): playing on, and keeping the records for later`);
      this.isRetrying = true;
      return false;
    }
    if (this.isRetrying) {
      const dropped = this.numDropped > 0 ? `, after dropping ${this.numDropped}` : "";
      this.log(`the database can be written again: storing ${this.waiting.length} records${dropped}`);
    }
    [this.failure, this.isRetrying, this.numDropped] = [undefined, false, 0];
    return true;
  }
}
