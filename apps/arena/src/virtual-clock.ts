import { setImmediate as nextTurn } from "node:timers/promises";
import type { Clock } from "@slalom/runtime";
import pLimit from "p-limit";

interface Sleeper {
  readonly time: number;
  readonly wake: () => void;
}

/** Promises and streams in this process settle within this many turns of the event loop. */
const SETTLING_TURNS = 2;

/** A clock that jumps to the next sleeper's time as soon as nothing else is going on. */
export class VirtualClock implements Clock {
  private time = 0;
  private readonly sleepers = new Set<Sleeper>();
  private readonly inTurn = pLimit(1);

  constructor(private readonly epoch: number) {}

  now(): number {
    return this.time;
  }

  wall(): number {
    return this.epoch + this.time;
  }

  sleepUntil(time: number, signal?: AbortSignal): Promise<void> {
    if (time <= this.time || signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.sleepers.delete(sleeper);
        signal?.removeEventListener("abort", wake);
        resolve();
      };
      const sleeper = { time, wake };
      this.sleepers.add(sleeper);
      signal?.addEventListener("abort", wake);
    });
  }

  /** Stops the clock while real work is done. Pieces of work take turns, so that none slows another. */
  hold<T>(work: () => Promise<T>): Promise<T> {
    return this.inTurn(work);
  }

  /** Drives the clock until `task` settles. */
  async run<T>(task: Promise<T>): Promise<T> {
    let isSettled = false;
    void Promise.allSettled([task]).then(() => {
      isSettled = true;
    });
    while (!isSettled) {
      for (let turn = 0; turn < SETTLING_TURNS; turn++) await nextTurn();
      if (this.inTurn.activeCount > 0) await this.inTurn(() => {});
      else this.wakeNext();
    }
    return task;
  }

  private wakeNext(): void {
    let next: Sleeper | undefined;
    for (const sleeper of this.sleepers) if (!next || sleeper.time < next.time) next = sleeper;
    this.time = next?.time ?? this.time;
    next?.wake();
  }
}
