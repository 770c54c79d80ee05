/** For the ceiling: legs with weights of their own, and walks that follow the plain table's choices, leg by leg. */

import { isLapOver, LAP_START, lastRequired, pass, startGate } from "./gates";
import { random } from "./host";
import { Bowl, Fan, TIMINGS, timingOf } from "./leg";
import { laneOf, smallest } from "./simd";
import { plainTable } from "./table-cache";

/** Stiff enough to stand for one velocity. */
const PINNED: f32 = 1e6;

const fan = new Fan();
const velocity = new Bowl();
/** Holds the mean velocity of a leg. */
const mean = new Bowl();
let gate = 0;
let progress = LAP_START;
let duration: f32 = 0;
let cost: f32 = 0;

export function weighLeg(from: i32, to: i32, meanWeight: f32, alpha: f32, beta: f32, gamma: f32): void {
  for (let i = 0; i < TIMINGS; i++) timingOf(from, to, i).weigh(meanWeight, alpha, beta, gamma);
}

/** Starts a lap at the origin, or at the last required gate. */
export function startWalk(isAtOrigin: bool, vx: f32, vy: f32): void {
  gate = isAtOrigin ? startGate() : lastRequired();
  progress = LAP_START;
  velocity.set(0, PINNED, vx, vy);
}

/** Takes the best leg, after adding up to `noise` to the price of each next gate. Returns the gate that it leads to. */
export function stepWalk(noise: f32): i32 {
  let best: f32 = Infinity;
  let next = 0;
  let bowl = velocity;
  let timing = timingOf(0, 0, 0);
  let lane = 0;
  for (let open = plainTable.openGates(progress); open; open &= open - 1) {
    const to = ctz(open);
    const cell = plainTable.cellAt(pass(progress, to), to);
    const extra = noise * <f32>random();
    for (let i = 0; i < plainTable.size(cell) * TIMINGS; i++) {
      fan.carry(plainTable.bowl(cell, i / TIMINGS), timingOf(gate, to, i % TIMINGS));
      const totals = fan.meet(velocity);
      if (!(smallest(totals) + extra < best)) continue;
      cost = smallest(totals);
      best = cost + extra;
      next = to;
      bowl = plainTable.bowl(cell, i / TIMINGS);
      timing = timingOf(gate, to, i % TIMINGS);
      lane = laneOf(totals, cost);
    }
  }

  // The velocity at the leg's end that makes the leg's price and the bowl least together.
  duration = timing.durationAt(lane);
  fan.mx = timing.ux;
  fan.my = timing.uy;
  fan.extract(lane, mean);
  const qT = bowl.q * duration;
  const vx = mean.mx + (qT * (bowl.mx - mean.mx) - timing.beta * (velocity.mx - mean.mx)) / (qT + timing.gamma);
  const vy = mean.my + (qT * (bowl.my - mean.my) - timing.beta * (velocity.my - mean.my)) / (qT + timing.gamma);
  velocity.set(0, PINNED, vx, vy);
  gate = next;
  progress = isLapOver(pass(progress, next)) ? LAP_START : pass(progress, next);
  return next;
}

/** Of the last leg. */
export function walkDuration(): f32 {
  return duration;
}

/** The table's cost to go before the last leg. */
export function walkCost(): f32 {
  return cost;
}
