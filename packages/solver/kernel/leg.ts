/**
 * The spline price of a leg between two gates.
 *
 * A leg of duration T and displacement D, entered at velocity v0 and left at v1, is priced by its minimum-energy
 * cubic. With u = D/T, a = v0 - u and b = v1 - u:
 *
 *     cost = 3/4 T + (|a|² + a·b + |b|²) / T
 *
 * At the best durations, the sum over a route is its time at a root-mean-square thrust of 1. If the cost on one side
 * of the leg is a bowl c + q |v - m|² in the velocity there, then so is the best cost on the other side:
 *
 *     c' = c + 3/4 T + 3 q |m - u|² / (4qT + 3)      q' = (4qT + 3) / (4 (qT + 1) T)      m' = u - 2qT (m - u) / (4qT + 3)
 *
 * The price is symmetric in a and b, so this carries a cost so far forward and a cost to go backward alike.
 */
import { gateDistance, gateX, gateY, MAX_GATES, startGate } from "./gates";
import { random } from "./host";
import { add, all, div, mul, squared, sub } from "./simd";

/** A cost that depends on the velocity v at a gate, as c + q |v - m|². */
@unmanaged
export class Bowl {
  c: f32 = 0;
  q: f32 = 0;
  mx: f32 = 0;
  my: f32 = 0;

  set(c: f32, q: f32, mx: f32, my: f32): void {
    this.c = c;
    this.q = q;
    this.mx = mx;
    this.my = my;
  }

  at(vx: f64, vy: f64): f64 {
    const dx = vx - this.mx;
    const dy = vy - this.my;
    return this.c + this.q * (dx * dx + dy * dy);
  }
}

/** Four bowls side by side: one bowl, carried across one leg at four durations. */
@unmanaged
export class Fan {
  c: v128 = all(0);
  q: v128 = all(0);
  mx: v128 = all(0);
  my: v128 = all(0);

  @inline
  carry(bowl: Bowl, timing: Timing): void {
    const qT = mul(all(bowl.q), timing.duration);
    const spread = add(mul(all(4), qT), all(3));
    const dx = sub(all(bowl.mx), timing.ux);
    const dy = sub(all(bowl.my), timing.uy);
    const give = div(all(bowl.q), spread);
    const recoil = mul(give, add(timing.duration, timing.duration));
    this.c = add(add(all(bowl.c), timing.price), mul(mul(all(3), give), squared(dx, dy)));
    this.q = div(spread, mul(add(spread, all(1)), timing.duration));
    this.mx = sub(timing.ux, mul(recoil, dx));
    this.my = sub(timing.uy, mul(recoil, dy));
  }

  /** The least total, over the velocity, of each of these bowls and one that comes from the other side. */
  @inline
  meet(other: Bowl): v128 {
    const stiffness = div(mul(this.q, all(other.q)), add(this.q, all(other.q)));
    return add(
      add(this.c, all(other.c)),
      mul(stiffness, squared(sub(this.mx, all(other.mx)), sub(this.my, all(other.my)))),
    );
  }

  extract(lane: i32, into: Bowl): void {
    const at = changetype<usize>(this) + (lane << 2);
    into.set(load<f32>(at), load<f32>(at, 16), load<f32>(at, 32), load<f32>(at, 48));
  }
}

/** One leg at four durations: T, u, and the part of the cost that does not depend on velocities. */
@unmanaged
export class Timing {
  duration: v128 = all(0);
  ux: v128 = all(0);
  uy: v128 = all(0);
  price: v128 = all(0);

  set(from: i32, to: i32, durations: v128): void {
    this.duration = durations;
    this.ux = div(all(<f32>(gateX[to] - gateX[from])), durations);
    this.uy = div(all(<f32>(gateY[to] - gateY[from])), durations);
    this.price = add(mul(all(0.75), durations), all(noises[from * MAX_GATES + to]));
  }

  durationAt(lane: i32): f32 {
    return load<f32>(changetype<usize>(this) + (lane << 2));
  }
}

/** Every leg is tried at four times this many durations, on a geometric grid. */
export const TIMINGS = 3;
/** Gates closer than this are priced as if they were this far apart, which keeps durations positive. */
const SHORTEST_LEG = 0.004;

/** Added to each leg's price, so that different passes try different orders. */
const noises = new StaticArray<f32>(MAX_GATES * MAX_GATES);
const timings = memory.data(MAX_GATES * MAX_GATES * TIMINGS * 64, 16);

export function timingOf(from: i32, to: i32, index: i32): Timing {
  return changetype<Timing>(timings + ((from * MAX_GATES + to) * TIMINGS + index) * offsetof<Timing>());
}

/** Works out every leg's timings, with a random price of up to half of `noise` either way. */
export function prepareLegs(noise: f64): void {
  for (let from = 0; from <= startGate(); from++) {
    for (let to = 0; to < startGate(); to++) {
      noises[from * MAX_GATES + to] = <f32>(noise * (random() - 0.5));
      const length = max(gateDistance(from, to), SHORTEST_LEG);
      // From a flying pass at the top speed that the field allows, to a little slower than from rest to rest.
      const fastest = length / (3 + 0.12 * length);
      const ratio = <f32>Math.exp(Math.log((2.3 * sqrt(length)) / fastest) / (4 * TIMINGS - 1));
      let durations = mul(all(<f32>fastest), f32x4(1, ratio, ratio * ratio, ratio * ratio * ratio));
      for (let i = 0; i < TIMINGS; i++) {
        timingOf(from, to, i).set(from, to, durations);
        durations = mul(durations, all(ratio * ratio * ratio * ratio));
      }
    }
  }
}
