import type { Clock } from "@slalom/runtime";

const REPEAT_MS = 30_000;
const MAX_REMEMBERED = 200;

/** Passes the same warning on at most every 30 s, so that an outage does not bury the log. */
export function limitRepeats(clock: Clock, warn: (message: string) => void): (warning: string) => void {
  const warned = new Map<string, { at: number; repeats: number }>();
  return (warning) => {
    const last = warned.get(warning);
    if (last && clock.now() - last.at < REPEAT_MS) {
      last.repeats++;
      return;
    }
    if (warned.size >= MAX_REMEMBERED) warned.clear();
    warned.set(warning, { at: clock.now(), repeats: 0 });
    warn(last?.repeats ? `${warning} (and ${last.repeats} more times)` : warning);
  };
}
