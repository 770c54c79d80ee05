/**
 * Thins the hundreds of bowls offered to a cell down to a handful.
 *
 * What matters is which bowl is cheapest for the velocities that a route may arrive at. So a few probes stand in for
 * arrivals, each a soft bowl of its own: one at rest, and the others at speed in evenly spread directions. The bowl
 * that suits each probe best is kept. Keeping the cheapest bowls instead gives orders that are 2% slower or worse,
 * since those all want an arrival faster than any real one.
 */
import { MAX_OPTIONAL } from "./gates";
import { Bowl, Fan, TIMINGS } from "./leg";
import { add, all, div, mul, smallest, squared, sub } from "./simd";

/** The planner keeps five bowls a cell, and the ceiling up to fifteen. */
export const PLANNER_BOWLS = 5;
export const MAX_BOWLS = 15;
/** Soft and far out, so that a probe rewards speed in its direction more than it demands one velocity. */
const PROBE_STIFFNESS: f32 = 0.15;
const PROBE_SPEED = 2.5;
/** A bowl that costs this much more than the cheapest has not been seen to win a probe. */
const SLACK: f32 = 2.25;
/** The ceiling must not lose fast passes, so it has two rings of probes and more slack. */
const INNER_RING_SPEED = 1.4;
const OUTER_RING_SPEED = 3.0;
const WIDE_SLACK: f32 = 3;
/** The low bits of a cost make way for its bowl's index, so that a plain minimum finds both. */
const INDEX_BITS = 2047;
const MAX_FANS = (MAX_OPTIONAL + 1) * MAX_BOWLS * TIMINGS + 2;

const probes = memory.data(MAX_BOWLS * 16, 16);
let numProbes = 0;
let slack = SLACK;
const fans = memory.data(MAX_FANS * 64, 16);
/** For each fan, the stiffness of its bowls in series with a probe. */
const softened = memory.data(MAX_FANS * 16, 16);
let numFans = 0;
let cheapest: f32 = Infinity;
const picks = new StaticArray<i32>(MAX_BOWLS);

function probeAt(index: i32): Bowl {
  return changetype<Bowl>(probes + index * offsetof<Bowl>());
}

function fanAt(index: i32): Fan {
  return changetype<Fan>(fans + index * offsetof<Fan>());
}

export function setProbes(numDirections: i32, firstDirection: f64): void {
  resetProbes(SLACK);
  addRing(min(numDirections, PLANNER_BOWLS - 1), firstDirection, PROBE_SPEED);
}

export function setWideProbes(firstDirection: f64): void {
  resetProbes(WIDE_SLACK);
  addRing(6, firstDirection, INNER_RING_SPEED);
  addRing(8, firstDirection, OUTER_RING_SPEED);
}

function resetProbes(newSlack: f32): void {
  slack = newSlack;
  numProbes = 0;
  addRing(1, 0, 0);
}

function addRing(count: i32, firstDirection: f64, speed: f64): void {
  for (let i = 0; i < count; i++) {
    const direction = firstDirection + (2 * Math.PI * i) / count;
    probeAt(numProbes++).set(
      0,
      PROBE_STIFFNESS,
      <f32>(speed * Math.cos(direction)),
      <f32>(speed * Math.sin(direction)),
    );
  }
}

export function clearOffers(): void {
  numFans = 0;
  cheapest = Infinity;
}

/** Bowls that cost more than this are not worth offering. */
export function offerLimit(): f32 {
  return cheapest + slack;
}

/** Room for the next offer. Fill it, then call `offer`. */
export function nextOffer(): Fan {
  return fanAt(numFans);
}

export function offer(): void {
  const cost = smallest(nextOffer().c);
  numFans += <i32>(cost <= offerLimit());
  cheapest = min(cheapest, cost);
}

/** Offers a cost that does not depend on the velocity. */
export function offerFlat(cost: f32): void {
  const fan = nextOffer();
  fan.c = all(cost);
  fan.q = fan.mx = fan.my = all(0);
  offer();
}

/** Writes the bowls to keep from `into` on, and returns their number. */
export function keepEnvelope(into: Bowl): i32 {
  if (numFans === 0) return 0;
  for (let i = 0; i < numFans; i++) {
    const q = fanAt(i).q;
    v128.store(softened + i * 16, div(mul(q, all(PROBE_STIFFNESS)), add(q, all(PROBE_STIFFNESS))));
  }

  let count = 0;
  for (let probe = 0; probe < numProbes; probe++) {
    const pick = bestFor(probeAt(probe));
    let seen = 0;
    while (seen < count && picks[seen] !== pick) seen++;
    if (seen < count) continue;
    picks[count] = pick;
    fanAt(pick >> 2).extract(pick & 3, changetype<Bowl>(changetype<usize>(into) + count++ * offsetof<Bowl>()));
  }
  return count;
}

/** The best bowl's fan times 4, plus its lane. */
function bestFor(probe: Bowl): i32 {
  const mx = all(probe.mx);
  const my = all(probe.my);
  // Costs are counted from just under the cheapest, so that their high bits are the ones that differ.
  const floor = all(cheapest - 1);
  let best = all(Infinity);
  let indices = i32x4(0, 1, 2, 3);
  for (let i = 0; i < numFans; i++) {
    const fan = fanAt(i);
    const costs = add(sub(fan.c, floor), mul(v128.load(softened + i * 16), squared(sub(fan.mx, mx), sub(fan.my, my))));
    best = f32x4.pmin(best, v128.bitselect(indices, costs, i32x4.splat(INDEX_BITS)));
    indices = i32x4.add(indices, i32x4.splat(4));
  }
  return reinterpret<i32>(smallest(best)) & INDEX_BITS;
}
