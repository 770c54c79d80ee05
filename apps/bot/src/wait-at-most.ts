import { type Clock, withDeadline } from "@slalom/protocol";

/** The result of `work`, or undefined if the time passes or the signal aborts first. The work itself goes on. */
export function waitAtMost<T>(
  clock: Clock,
  milliseconds: number,
  work: Promise<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  return withDeadline(clock, clock.now() + milliseconds, signal, (late) => {
    const timeIsUp = new Promise<undefined>((resolve) => {
      if (late.aborted) resolve(undefined);
      late.addEventListener("abort", () => resolve(undefined));
    });
    return Promise.race([work, timeIsUp]);
  });
}
