import { setImmediate as nextTurn } from "node:timers/promises";

const TICK_MS = 100;
/** A frozen container gets no signal, but its timers come this late. */
const FROZEN_MS = 900;

/** Does the work again for as long as this process was stopped during it, as by Ctrl-Z or a suspend. */
export async function withoutPause<T>(work: () => Promise<T>, signal: AbortSignal): Promise<T> {
  for (;;) {
    let wasPaused = false;
    let lastTickAt = Date.now();
    const tick = (received?: NodeJS.Signals): void => {
      wasPaused ||= received === "SIGCONT" || Date.now() - lastTickAt > FROZEN_MS;
      lastTickAt = Date.now();
    };
    const timer = setInterval(tick, TICK_MS);
    process.setMaxListeners(0).on("SIGCONT", tick);
    try {
      const result = await work();
      // After a pause, the timers that end the work come before the signal.
      await nextTurn();
      tick();
      if (!wasPaused || signal.aborted) return result;
    } finally {
      clearInterval(timer);
      process.off("SIGCONT", tick);
    }
  }
}
