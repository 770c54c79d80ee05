/** The way on from a flight's last hit: which of a table's bowls prices the rest, over a next leg of which duration. */

import { lastRequired } from "./gates";
import { Bowl, Fan, noiseOf, TIMINGS, Timing, timingOf } from "./leg";
import { Hit } from "./path";
import { all, laneOf, mul, smallest } from "./simd";
import { Table } from "./table";
import { plainTable } from "./table-cache";

/** Real steps take about this much longer than the spline. Values are kept in spline time. */
export const REAL_PER_SPLINE = 1.025;

/** The cost to go, by the velocity at the last hit. */
export const exit = new Bowl();
export let exitDuration: f32 = 0;

const timing = new Timing();
const fan = new Fan();
const arrival = new Bowl();

/** The time so far plus the cost to go, for a last hit in a path that starts at step `offset`. */
export function valueAt(hit: Hit, offset: i32): f32 {
  return <f32>((offset + hit.time) / REAL_PER_SPLINE + exit.at(hit.vx, hit.vy));
}

/** Sets `exit` to the cheapest way on at the given velocity: the best of the cell's bowls, at its best duration. */
export function chooseExit(table: Table, cell: i32, from: i32, to: i32, vx: f64, vy: f64): void {
  arrival.set(0, 1e6, <f32>vx, <f32>vy);
  let best: f32 = Infinity;
  let bestBowl = table.bowl(cell, 0);
  for (let i = 0; i < table.size(cell); i++) {
    for (let t = 0; t < TIMINGS; t++) {
      const cost = tryExit(table.bowl(cell, i), timingOf(from, to, t), best);
      if (cost < best) bestBowl = table.bowl(cell, i);
      best = cost;
    }
  }
  timing.set(from, to, mul(all(exitDuration), f32x4(0.92, 0.96, 1.04, 1.085)));
  tryExit(bestBowl, timing, best);
}

function tryExit(bowl: Bowl, leg: Timing, toBeat: f32): f32 {
  fan.carry(bowl, leg);
  const costs = fan.meet(arrival);
  const cost = smallest(costs);
  if (!(cost < toBeat)) return toBeat;
  fan.extract(laneOf(costs, cost), exit);
  exitDuration = leg.durationAt(laneOf(costs, cost));
  return cost;
}

/** Sets `exit` for a hit after which the lap's last gate comes, by the plain table and with no noise. */
export function chooseLapEnd(hit: Hit): void {
  chooseExit(plainTable, plainTable.lapEnd(), hit.gate, lastRequired(), hit.vx, hit.vy);
  exit.c -= noiseOf(hit.gate, lastRequired());
}
