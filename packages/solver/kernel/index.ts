// What the host may call. `src/raceline/kernel.ts` declares the same surface.

import { waiting } from "./beam";
import { pace } from "./table-cache";

export { clearBeam, restoreBeam, runLayer, saveBeam, startLap } from "./beam";
export * from "./bend";
export { setWideProbes } from "./envelope";
export { setGate, setGateCounts } from "./gates";
export { drawNoise, muteNoise, penaliseLeg } from "./leg";
export { setDueMargin } from "./riccati";
export {
  addRouteHit,
  addRouteStep,
  clearRoute,
  routeAngle,
  routeGate,
  routeHits,
  routeSteps,
  routeStiffness,
  routeTime,
  takeFinisher,
  takeWaiting,
} from "./route";
export * from "./starts";
export {
  clearTables,
  estimateScore,
  fillVariant,
  forgetEndings,
  iterate,
  lapPoints,
  refinePlainTable,
} from "./table-cache";
export * from "./walk";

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
