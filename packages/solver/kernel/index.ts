// What the host may call. `src/raceline/kernel.ts` declares the same surface.

import { waiting } from "./beam";
import { pace } from "./table-cache";

export { restoreBeam, runLayer, saveBeam, startLap } from "./beam";
export { setGate, setGateCounts } from "./gates";
export * from "./route";
export { clearTables, correctPace, estimateScore, lapPoints, limitEndings, refineMidGameTable } from "./table-cache";

export function splinePace(): f32 {
  return pace;
}

export function numWaiting(): i32 {
  return waiting.size;
}

/** The points of the best waiting runner once it has passed the gate that it heads for. */
export function leaderPoints(): i32 {
  return waiting.best().points();
}

/** About when it does so. */
export function leaderTime(): f64 {
  const leader = waiting.best();
  return leader.elapsed() + leader.duration;
}
