import type { Clock } from "@slalom/runtime";

const CHECK_MS = 1000;
/** More than any gradual correction of the wall clock between two checks. */
const JUMP_MS = 2000;

/** Returns a function that tells whether the machine has been suspended since this call. */
export function watchForSuspend(clock: Clock): () => boolean {
  const offset = clock.wall() - clock.now();
  return () => clock.wall() - clock.now() - offset > JUMP_MS;
}

/**
 * Resolves when the machine wakes from a suspend, or the signal aborts. The monotonic clock stands still in a suspend,
 * which makes every deadline by it wrong. Setting the wall clock forward looks the same, and does no harm.
 */
export async function awaitResume(clock: Clock, signal: AbortSignal): Promise<void> {
  while (!signal.aborted) {
    const wasSuspended = watchForSuspend(clock);
    await clock.sleepUntil(clock.now() + CHECK_MS, signal);
    if (wasSuspended()) return;
  }
}
