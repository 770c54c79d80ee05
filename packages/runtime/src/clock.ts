/** Time as the bot, the client and the arena see it. All in milliseconds. */
export interface Clock {
  /** Monotonic. Everything is scheduled by this. */
  now(): number;
  /** Since the epoch. It may jump, so it is only for the record. */
  wall(): number;
  /** Resolves at `time` by `now`, or as soon as `signal` aborts. It never rejects. */
  sleepUntil(time: number, signal?: AbortSignal): Promise<void>;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  wall: () => Date.now(),
  sleepUntil: (time, signal) =>
    new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const check = (): void => {
        clearTimeout(timer);
        const left = time - performance.now();
        // A timer may fire a little early, and cannot be set for more than 24 days.
        if (left > 0 && !signal?.aborted) {
          timer = setTimeout(check, Math.min(Math.ceil(left), 2 ** 30));
        } else {
          signal?.removeEventListener("abort", check);
          resolve();
        }
      };
      signal?.addEventListener("abort", check);
      check();
    }),
};

/**
 * Runs `work` with a signal that aborts when `parent` does, when the work calls `abort`, or when it ends. Unlike
 * `AbortSignal.any` on Node 20, it leaves nothing behind on a long-lived parent.
 */
export async function withScope<T>(
  parent: AbortSignal | undefined,
  work: (signal: AbortSignal, abort: () => void) => Promise<T>,
): Promise<T> {
  const scope = new AbortController();
  const abort = (): void => scope.abort();
  if (parent?.aborted) abort();
  parent?.addEventListener("abort", abort);
  try {
    return await work(scope.signal, abort);
  } finally {
    parent?.removeEventListener("abort", abort);
    abort();
  }
}

/** As `withScope`, and the signal also aborts at `time`. */
export function withDeadline<T>(
  clock: Clock,
  time: number,
  parent: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return withScope(parent, (signal, abort) => {
    void clock.sleepUntil(time, signal).then(abort);
    return work(signal);
  });
}

/** The result of `work`, or undefined if the time passes or the signal aborts first. The work itself goes on. */
export function waitAtMost<T>(
  clock: Clock,
  milliseconds: number,
  work: Promise<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  const time = clock.now() + milliseconds;
  return withScope(signal, (scope) => Promise.race([work, clock.sleepUntil(time, scope).then(() => undefined)]));
}
