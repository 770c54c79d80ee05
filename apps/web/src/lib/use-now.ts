import { useEffect, useReducer } from "react";

/** A smaller difference between the clocks is only the time that a message took. */
const CLOCK_NOISE_MS = 500;

let clockOffset = 0;

export function setServerTime(now: number): void {
  if (Math.abs(now - Date.now() - clockOffset) > CLOCK_NOISE_MS) clockOffset = now - Date.now();
}

/** The time by the dashboard's clock. The component is rendered again at each interval. */
export function useNow(interval: number): number {
  const [, tick] = useReducer((count: number) => count + 1, 0);
  useEffect(() => {
    const timer = setInterval(tick, interval);
    return () => clearInterval(timer);
  }, [interval]);
  return Date.now() + clockOffset;
}
