import { type Clock, withScope } from "@slalom/runtime";

const CHECK_MS = 1000;
/** More than any gradual correction of the wall clock between two checks. */
const JUMP_MS = 2000;

/** Returns a function that tells whether the machine has been suspended since this call. */
export function watchForSuspend(clock: Clock): () => boolean {
  const offset = clock.wall() - clock.now();
  return () => clock.wall() - clock.now() - offset > JUMP_MS;
}

/**
 * Runs `work` with a signal that also aborts when the machine wakes from a suspend. The monotonic clock stands still
 * meanwhile, which makes every deadline by it wrong. Setting the wall clock forward looks the same, and does no harm.
 */
export function untilResumed<T>(
  clock: Clock,
  stop: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  return withScope(stop, (signal, abort) => {
    const watch = async (): Promise<void> => {
      while (!signal.aborted) {
        const wasSuspended = watchForSuspend(clock);
        await clock.sleepUntil(clock.now() + CHECK_MS, signal);
        if (wasSuspended()) abort();
      }
    };
    void watch();
    return work(signal);
  });
}
