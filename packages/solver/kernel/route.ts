/** The route: one whole flight from the origin, which the host reads and writes. */

import { finishers, waiting } from "./beam";
import { MAX_HITS, MAX_STEPS, Path } from "./path";
import { RunnerSet } from "./runner";
import { extendTrail, isTrailFull, replayTrail } from "./trail";

export const route = new Path(MAX_STEPS, MAX_HITS);

export function clearRoute(): void {
  route.clear();
}

export function addRouteStep(angle: f64): void {
  route.addStep(Math.cos(angle), Math.sin(angle));
}

/** Comes after all steps. */
export function addRouteHit(gate: i32, time: f64, stiffness: f64, due: i32): void {
  const hit = route.addHit(gate, time, stiffness);
  hit.due = due;
  route.locate(hit);
}

export function routeSteps(): i32 {
  return route.numSteps;
}

export function routeHits(): i32 {
  return route.numHits;
}

export function routeAngle(step: i32): f64 {
  return Math.atan2(route.step(step).ay, route.step(step).ax);
}

export function routeGate(hit: i32): i32 {
  return route.hit(hit).gate;
}

export function routeTime(hit: i32): f64 {
  return route.hit(hit).time;
}

export function routeStiffness(hit: i32): f64 {
  return route.hit(hit).stiffness;
}

/** Makes the best remaining finisher the route. Returns false if none is left. */
export function takeFinisher(): bool {
  return takeBest(finishers);
}

/** The same for the runners that wait at the end of a lap. */
export function takeWaiting(): bool {
  return takeBest(waiting);
}

function takeBest(runners: RunnerSet): bool {
  if (runners.size === 0 || isTrailFull()) return false;
  const runner = runners.best();
  const window = runner.window;
  replayTrail(extendTrail(runner.trail, window, runner.offset, window.numSteps, window.numHits), route);
  runner.copy(runners.at(--runners.size));
  return true;
}
