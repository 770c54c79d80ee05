/** Where the beam starts: at the origin, from flights that are about to end a lap, or in the middle of one. */

import { waiting } from "./beam";
import { chooseLapEnd, REAL_PER_SPLINE, valueAt } from "./exit";
import { gateDistance, LAP_START, lastRequired, startGate } from "./gates";
import { fitArrival } from "./move";
import { route } from "./route";
import { Runner } from "./runner";
import { midGameTable, pace } from "./table-cache";
import { isTrailFull } from "./trail";

/** That of the cost so far after a leg of about two steps. */
const TYPICAL_STIFFNESS: f32 = 0.5;

const blank = new Runner();
blank.window.clear();
const starter = new Runner();

/** Adds a runner at rest at the origin for every first gate. */
export function startAtOrigin(): void {
  for (let open = midGameTable.openGates(LAP_START); open; open &= open - 1) {
    starter.copy(blank);
    starter.arrival.set(0, 1000, 0, 0);
    starter.duration = <f32>(1.55 * sqrt(gateDistance(startGate(), ctz(open))) + 0.01);
    starter.headFor(ctz(open));
    waiting.add(starter);
  }
}

/** Adds a runner that has flown the route, and heads for the lap's last gate. */
export function startOnRoute(): void {
  if (isTrailFull()) return;
  followRoute(lastRequired());
  starter.value = <f32>(lapEndValue(route.numHits - 1) / REAL_PER_SPLINE) - pace * <f32>starter.banked;
  starter.slide(route);
  fitArrival(starter, TYPICAL_STIFFNESS);
  waiting.add(starter);
}

/** Adds a runner that has flown the route to the middle of a lap, and expects to reach `nextGate` in `duration` steps. */
export function startInLap(nextGate: i32, duration: f32): void {
  followRoute(nextGate);
  starter.duration = duration;
  const last = route.hit(route.numHits - 1);
  route.locate(last);
  const vx = <f32>last.vx;
  const vy = <f32>last.vy;
  starter.slide(route);
  starter.arrival.set(<f32>(starter.elapsed() / REAL_PER_SPLINE), TYPICAL_STIFFNESS, vx, vy);
  waiting.add(starter);
}

/** Makes the starter one that has passed the route's gates, and heads for `nextGate`. */
function followRoute(nextGate: i32): void {
  starter.copy(blank);
  for (let k = 0; k < route.numHits; k++) starter.headFor(route.hit(k).gate);
  starter.headFor(nextGate);
}

/** The time so far plus the cost to go, in steps, at a hit of the route after which the lap's last gate comes. Sets the exit. */
export function lapEndValue(index: i32): f64 {
  const hit = route.hit(index);
  route.locate(hit);
  chooseLapEnd(hit);
  return REAL_PER_SPLINE * valueAt(hit, 0);
}
