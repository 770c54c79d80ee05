/**
 * Thins the hundreds of bowls that are offered to a cell down to a handful.
 *
 * What matters is which bowl is cheapest for the velocities that a route may have there. A few probes stand in for
 * those velocities, each a soft bowl: one at rest, and the others at speed in evenly spread directions. The bowl that
 * suits each probe best is kept. Keeping the cheapest bowls instead gives orders that are 2% slower or worse, since
 * those bowls all need a speed that no route reaches.
 */
import { add, addProduct, all, div, LANES, mul, smallest, squaredLength, sub } from "../arithmetic";
import { Records } from "../records";
import { indexTriple, SIDE } from "./corrections";
import { Legs, TIMINGS } from "./legs";
import { Bowl, Fan, Timing } from "./spline";

/** The planner keeps up to five bowls in a cell, and the ceiling up to fifteen. */
export const MAX_BOWLS = 15;
/** Probes are soft and far out, so that a probe rewards speed in its direction more than it demands one velocity. */
const PROBE_STIFFNESS: f32 = 0.15;
/** The low bits of a cost make way for its bowl's index, so that a plain minimum finds both. */
const INDEX_MASK = 4095;
const MAX_OFFERS = (INDEX_MASK + 1) / LANES;

/** Consecutive bowls of a `BowlStore`: the index of the first times 16, plus their number. Zero is the empty span. */
export type Span = i32;

export function countBowls(span: Span): i32 {
  return span & MAX_BOWLS;
}

export class BowlStore {
  size: i32 = 0;
  private readonly bowls: Records<Bowl>;

  constructor(capacity: i32) {
    this.bowls = new Records<Bowl>(capacity);
  }

  @inline
  get(span: Span, index: i32): Bowl {
    return this.bowls.at((span >> 4) + index);
  }

  findLeastCost(span: Span): f32 {
    let least: f32 = Infinity;
    for (let i = 0; i < countBowls(span); i++) least = min(least, this.get(span, i).c);
    return least;
  }

  isFull(): bool {
    return this.size + MAX_BOWLS > this.bowls.capacity;
  }

  /** Takes `count` more bowls, for the caller to set. */
  claim(count: i32): Span {
    this.size += count;
    return ((this.size - count) << 4) | count;
  }
}

/** A bowl, and a leg to carry it across at four durations. */
@unmanaged
class Offer {
  costs: v128 = all(0);
  bowl!: Bowl;
  timing: Timing | null = null;
  extra: f32 = 0;
  neighbour: i32 = 0;
}

@unmanaged
class Probe {
  mx: v128 = all(0);
  my: v128 = all(0);
  /** For each lane, the least cost so far, with its bowl's index in the low bits. */
  best: v128 = all(0);
}

export class Envelope {
  private readonly probes: Records<Probe> = new Records<Probe>(MAX_BOWLS);
  private numProbes: i32 = 0;
  /** A bowl that costs this much more than the cheapest one is not considered. */
  private slack: f32 = 0;
  private readonly offers: Records<Offer> = new Records<Offer>(MAX_OFFERS);
  private readonly fans: Records<Fan> = new Records<Fan>(MAX_OFFERS);
  private numOffers: i32 = 0;
  private limit: f32 = Infinity;
  private readonly picks: StaticArray<i32> = new StaticArray<i32>(MAX_BOWLS);

  constructor(private readonly legs: Legs) {}

  /** Leaves only the probe at rest. */
  resetProbes(slack: f32): void {
    this.slack = slack;
    this.numProbes = 0;
    this.addProbes(1, 0, 0);
  }

  addProbes(count: i32, firstDirection: f64, speed: f64): void {
    for (let i = 0; i < count; i++) {
      const direction = firstDirection + (2 * Math.PI * i) / count;
      const probe = this.probes.at(this.numProbes++);
      probe.mx = all(<f32>(speed * Math.cos(direction)));
      probe.my = all(<f32>(speed * Math.sin(direction)));
    }
  }

  /** Starts on a new cell, whose bowls must cost less than `limit`. */
  clear(limit: f32): void {
    this.numOffers = 0;
    this.limit = limit;
  }

  /** Offers each bowl of a span, carried across the leg between two gates at every duration: to its end, or back to its start. */
  offerCarried(store: BowlStore, span: Span, from: i32, to: i32, isForward: bool): void {
    const timings = changetype<usize>(this.legs.getTiming(from, to, 0));
    const leastCost = f32x4.extract_lane(changetype<Timing>(timings).price, 0);
    const corrections = this.legs.corrections.values;
    const firstTriple = isForward ? indexTriple(0, from, to) : indexTriple(from, to, 0);
    const tripleStride = isForward ? SIDE * SIDE : 1;
    const neighbour = isForward ? from : to;
    const offers = this.offers;
    let limit = this.limit;
    let numOffers = min(this.numOffers, MAX_OFFERS - MAX_BOWLS * TIMINGS);
    for (let i = 0; i < countBowls(span); i++) {
      const bowl = store.get(span, i);
      const extra = corrections[firstTriple + tripleStride * bowl.neighbour];
      if (bowl.c + extra + leastCost > limit) continue;
      const c = all(bowl.c + extra);
      const q = all(bowl.q);
      const mx = all(bowl.mx);
      const my = all(bowl.my);
      let cheapest = all(Infinity);
      for (let index = 0; index < TIMINGS; index++) {
        const timing = changetype<Timing>(timings + index * offsetof<Timing>());
        const costs = add(c, timing.measureCost(q, mx, my));
        cheapest = f32x4.pmin(cheapest, costs);
        const offer = offers.at(numOffers);
        offer.costs = costs;
        offer.bowl = bowl;
        offer.timing = timing;
        offer.extra = extra;
        offer.neighbour = neighbour;
        numOffers += <i32>v128.any_true(f32x4.lt(costs, all(limit)));
      }
      limit = smallest(f32x4.pmin(all(limit), add(cheapest, all(this.slack))));
    }
    this.limit = limit;
    this.numOffers = numOffers;
  }

  /** Offers a bowl as it is. The bowl must not change before `keep`. */
  offer(bowl: Bowl, extra: f32): void {
    if (!(bowl.c + extra < this.limit) || this.numOffers === MAX_OFFERS) return;
    const offer = this.offers.at(this.numOffers++);
    offer.costs = all(bowl.c + extra);
    offer.bowl = bowl;
    offer.timing = null;
    offer.extra = extra;
    offer.neighbour = bowl.neighbour;
    this.limit = min(this.limit, bowl.c + extra + this.slack);
  }

  /** Adds the bowls to keep to `store`. */
  keep(store: BowlStore): Span {
    if (this.numOffers === 0) return 0;
    const probes = this.probes;
    const numProbes = this.numProbes;
    for (let probe = 0; probe < numProbes; probe++) probes.at(probe).best = all(Infinity);
    const limit = all(this.limit);
    // Costs are counted from just under the cheapest, so that their high bits are the ones that differ.
    const floor = all(this.limit - this.slack - 0.01);
    for (let i = 0; i < this.numOffers; i++) {
      const offer = this.offers.at(i);
      if (!v128.any_true(f32x4.le(offer.costs, limit))) continue;
      const fan = this.fans.at(i);
      const timing = offer.timing;
      if (timing) fan.carry(offer.bowl, timing, offer.extra);
      else fan.fill(offer.bowl, offer.extra);
      const c = sub(fan.c, floor);
      const mx = fan.mx;
      const my = fan.my;
      const stiffness = div(mul(fan.q, all(PROBE_STIFFNESS)), add(fan.q, all(PROBE_STIFFNESS)));
      const indices = i32x4.add(i32x4.splat(i * LANES), i32x4(0, 1, 2, 3));
      const costMask = i32x4.splat(~INDEX_MASK);
      for (let index = 0; index < numProbes; index++) {
        const probe = probes.at(index);
        const costs = addProduct(c, stiffness, squaredLength(sub(mx, probe.mx), sub(my, probe.my)));
        probe.best = f32x4.pmin(probe.best, v128.or(indices, v128.and(costs, costMask)));
      }
    }

    let count = 0;
    for (let probe = 0; probe < numProbes; probe++) {
      const pick = reinterpret<i32>(smallest(probes.at(probe).best)) & INDEX_MASK;
      let isNew = true;
      for (let seen = 0; seen < count; seen++) isNew = select(false, isNew, this.picks[seen] === pick);
      this.picks[count] = pick;
      count += <i32>isNew;
    }
    const span = store.claim(count);
    for (let i = 0; i < count; i++) {
      const bowl = store.get(span, i);
      this.fans.at(this.picks[i] >> 2).extract(this.picks[i] & 3, bowl);
      bowl.neighbour = this.offers.at(this.picks[i] >> 2).neighbour;
    }
    return span;
  }
}
