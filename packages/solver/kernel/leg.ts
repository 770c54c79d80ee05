/**
 * The spline price of a leg between two gates.
 *
 * A leg of duration T and displacement D is entered at velocity v0 and left at v1. With u = D/T, a = v0 - u and b = v1 - u:
 *
 *     cost = (1 - W) T + (α|a|² + 2β a·b + γ|b|²) / T
 *
 * The planner has W = 1/4, α = γ = 1 and β = 1/2, which prices the minimum-energy cubic: at the best durations, the sum
 * over a route is its time at a root-mean-square thrust of 1. The ceiling has weights of its own for each leg.
 *
 * If the cost to go at the leg's end is a bowl c + q |v - m|², so is that at its start. With Δ = αγ - β² and S = αqT + Δ:
 *
 *     c' = c + (1 - W) T + Δ q |m - u|² / S      q' = S / ((qT + γ) T)      m' = u - βqT (m - u) / S
 *
 * Where α = γ, the same carries a cost so far forward.
 */
import { gateDistance, gateX, gateY, lastRequired, MAX_GATES, startGate } from "./gates";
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
    const spread = add(mul(all(timing.alpha), qT), all(timing.delta));
    const dx = sub(all(bowl.mx), timing.ux);
    const dy = sub(all(bowl.my), timing.uy);
    const give = div(all(bowl.q), spread);
    const recoil = mul(give, mul(all(timing.beta), timing.duration));
    this.c = add(add(all(bowl.c), timing.price), mul(mul(all(timing.delta), give), squared(dx, dy)));
    this.q = div(spread, mul(add(qT, all(timing.gamma)), timing.duration));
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
  alpha: f32 = 1;
  beta: f32 = 0.5;
  gamma: f32 = 1;
  delta: f32 = 0.75;

  set(from: i32, to: i32, durations: v128): void {
    this.duration = durations;
    this.ux = div(all(<f32>(gateX[to] - gateX[from])), durations);
    this.uy = div(all(<f32>(gateY[to] - gateY[from])), durations);
    this.weigh(0.25, 1, 0.5, 1);
    this.price = add(this.price, all(noiseOf(from, to)));
  }

  weigh(meanWeight: f32, alpha: f32, beta: f32, gamma: f32): void {
    this.price = mul(all(1 - meanWeight), this.duration);
    this.alpha = alpha;
    this.beta = beta;
    this.gamma = gamma;
    this.delta = alpha * gamma - beta * beta;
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
let isMuted = false;
const timings = memory.data(MAX_GATES * MAX_GATES * TIMINGS * 80, 16);

export function timingOf(from: i32, to: i32, index: i32): Timing {
  return changetype<Timing>(timings + ((from * MAX_GATES + to) * TIMINGS + index) * offsetof<Timing>());
}

export function noiseOf(from: i32, to: i32): f32 {
  return isMuted ? 0 : noises[from * MAX_GATES + to];
}

/** Gives each leg a random price of up to half of `noise` either way. A lap's last leg has its own range. */
export function drawNoise(noise: f64, lastLegNoise: f64): void {
  for (let i = 0; i < noises.length; i++)
    noises[i] = <f32>((i % MAX_GATES === lastRequired() ? lastLegNoise : noise) * (random() - 0.5));
  muteNoise(false);
}

/** Works out every leg's timings, without the noise or with it. */
export function muteNoise(shouldMute: bool): void {
  isMuted = shouldMute;
  for (let from = 0; from <= startGate(); from++) {
    for (let to = 0; to < startGate(); to++) {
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

/** Makes the leg from one gate to another look `penalty` steps slower, until the next `drawNoise`. */
export function penaliseLeg(from: i32, to: i32, penalty: f32): void {
  noises[from * MAX_GATES + to] += penalty;
}
