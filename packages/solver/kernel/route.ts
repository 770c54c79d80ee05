/** The route: one whole flight from the origin, which the host reads, writes, bends, and starts the beam from. */

import { clearBeam, finishers, waiting } from "./beam";
import { gateDistance, LAP_START, startGate } from "./gates";
import { isTimeUp } from "./host";
import { Bowl } from "./leg";
import { REAL_PER_SPLINE } from "./move";
import { descend, stiffen } from "./newton";
import { MAX_HITS, MAX_STEPS, Path } from "./path";
import { Runner } from "./runner";
import { midGameTable } from "./table-cache";
import { extendTrail, replayTrail } from "./trail";

const TAIL_ROUNDS = 8;
/** A hit that is still this many steps late after the first round will not make it. */
const TOO_LATE = 0.01;

const route = new Path(MAX_STEPS, MAX_HITS);
const tail = new Path(MAX_STEPS, MAX_HITS);
const freeExit = new Bowl();
const blank = new Runner();
blank.window.clear();
const starter = new Runner();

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
  if (finishers.size === 0) return false;
  const runner = finishers.best();
  const window = runner.window;
  replayTrail(extendTrail(runner.trail, window, runner.offset, window.numSteps, window.numHits), route);
  runner.copy(finishers.at(--finishers.size));
  return true;
}

/** Bends the route from `firstStep` on, until every hit is inside its gate and on time. Returns whether that worked. */
export function bendTail(firstStep: i32): bool {
  route.fitSteps();
  const firstHit = route.hitsWithin(firstStep);
  tail.copy(route, firstStep, firstHit);
  for (let round = 0; round === 0 || !tail.holds(); round++) {
    if (round === TAIL_ROUNDS) return false;
    if (round > 0) stiffen(tail, round);
    descend(tail, freeExit);
    if (tailLateness() > TOO_LATE || isTimeUp()) return false;
  }
  if (tailLateness() > 0) return false;

  route.numSteps = firstStep;
  route.numHits = firstHit;
  for (let i = 0; i < tail.numSteps; i++) route.addStep(tail.step(i).ax, tail.step(i).ay);
  for (let k = 0; k < tail.numHits; k++)
    route.addHit(tail.hit(k).gate, tail.hit(k).time + firstStep, tail.hit(k).stiffness);
  return true;
}

function tailLateness(): f64 {
  let worst: f64 = 0;
  for (let k = 0; k < tail.numHits; k++)
    if (tail.hit(k).due > 0) worst = max(worst, tail.hit(k).time - tail.hit(k).due);
  return worst;
}

/** Starts the beam at rest at the origin, with a runner for every first gate. */
export function startAtOrigin(): void {
  clearBeam();
  for (let open = midGameTable.openGates(LAP_START); open; open &= open - 1) {
    starter.copy(blank);
    starter.arrival.set(0, 1000, 0, 0);
    starter.duration = <f32>(1.55 * sqrt(gateDistance(startGate(), ctz(open))) + 0.01);
    starter.headFor(ctz(open));
    waiting.add(starter);
  }
}

/** Starts the beam with one runner that has made the route's first `numHits` hits, and heads for the next. */
export function startOnRoute(numHits: i32): void {
  clearBeam();
  starter.copy(blank);
  for (let k = 0; k <= numHits; k++) starter.headFor(route.hit(k).gate);
  const last = route.hit(numHits - 1);
  starter.duration = <f32>(route.hit(numHits).time - last.time);
  route.numHits = numHits;
  route.fitSteps();
  starter.slide(route);
  starter.arrival.set(<f32>(starter.elapsed() / REAL_PER_SPLINE), 0.5, <f32>last.vx, <f32>last.vy);
  waiting.add(starter);
}
