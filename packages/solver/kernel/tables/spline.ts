/**
 * The spline model: the cost of a leg between two gates, in closed form.
 *
 * A leg of duration T and displacement D is entered at velocity v0 and left at v1. With u = D/T, a = v0 - u and b = v1 - u:
 *
 *     cost = (1 - W) T + (α|a|² + 2β a·b + γ|b|²) / T
 *
 * With W = 1/4, α = γ = 1 and β = 1/2, this is the cost of the minimum-energy cubic: at the best durations, the sum
 * over a route is its time at a root-mean-square thrust of 1. The ceiling has weights of its own for each leg.
 *
 * If the cost to go at the leg's end is a bowl c + q |v - m|², so is that at its start. With Δ = αγ - β² and S = αqT + Δ:
 *
 *     c' = c + (1 - W) T + Δ q |m - u|² / S      q' = S / ((qT + γ) T)      m' = u - βqT (m - u) / S
 *
 * With α and γ exchanged, the same formulas carry a cost so far from the leg's start to its end.
 */
import { add, addProduct, all, div, getLane, mul, squaredLength, sub } from "../arithmetic";

const NEIGHBOUR_MASK = 63;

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

  /** A table's bowl names the gate at the far end of its first leg in the low bits of q. It is -1 where there is none. */
  get neighbour(): i32 {
    return (reinterpret<i32>(this.q) & NEIGHBOUR_MASK) - 1;
  }

  set neighbour(gate: i32) {
    this.q = reinterpret<f32>((reinterpret<i32>(this.q) & ~NEIGHBOUR_MASK) | (gate + 1));
  }

  copy(source: Bowl): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(source)));
  }

  at(vx: f64, vy: f64): f64 {
    return this.c + this.q * squaredLength<f64>(vx - this.mx, vy - this.my);
  }

  /** The least total of this bowl and another, over the velocity. */
  meet(other: Bowl): f32 {
    const stiffness = (this.q * other.q) / (this.q + other.q);
    return this.c + other.c + stiffness * squaredLength<f32>(this.mx - other.mx, this.my - other.my);
  }
}

/** One leg at four durations: T, u, and the part of the cost that does not depend on velocities. */
@unmanaged
export class Timing {
  duration: v128 = all(0);
  ux: v128 = all(0);
  uy: v128 = all(0);
  price: v128 = all(0);
  alpha: v128 = all(0);
  beta: v128 = all(0);
  gamma: v128 = all(0);
  delta: v128 = all(0);

  /** `timeCost` is 1 - W. */
  weigh(timeCost: f32, alpha: v128, beta: v128, gamma: v128): void {
    this.price = mul(all(timeCost), this.duration);
    this.alpha = alpha;
    this.beta = beta;
    this.gamma = gamma;
    this.delta = sub(mul(alpha, gamma), mul(beta, beta));
  }

  /** The c of `Fan.carry` alone, which is a third of its work, without the bowl's own c. */
  @inline
  measureCost(q: v128, mx: v128, my: v128): v128 {
    const spread = addProduct(this.delta, this.alpha, mul(q, this.duration));
    return addProduct(this.price, div(mul(this.delta, q), spread), squaredLength(sub(mx, this.ux), sub(my, this.uy)));
  }

  getDuration(lane: i32): f32 {
    return getLane(this, offsetof<Timing>("duration"), lane);
  }
}

/** Four bowls side by side, which usually are one bowl carried across one leg at four durations. */
@unmanaged
export class Fan {
  c: v128 = all(0);
  q: v128 = all(0);
  mx: v128 = all(0);
  my: v128 = all(0);

  @inline
  carry(bowl: Bowl, timing: Timing, extra: f32): void {
    const qT = mul(all(bowl.q), timing.duration);
    const spread = addProduct(timing.delta, timing.alpha, qT);
    const dx = sub(all(bowl.mx), timing.ux);
    const dy = sub(all(bowl.my), timing.uy);
    const give = div(all(bowl.q), spread);
    const recoil = mul(give, mul(timing.beta, timing.duration));
    this.c = addProduct(add(all(bowl.c + extra), timing.price), mul(timing.delta, give), squaredLength(dx, dy));
    this.q = div(spread, mul(add(qT, timing.gamma), timing.duration));
    this.mx = sub(timing.ux, mul(recoil, dx));
    this.my = sub(timing.uy, mul(recoil, dy));
  }

  /** The least total, over the velocity, of each of these bowls and one that comes from the other side. */
  @inline
  meet(other: Bowl): v128 {
    const stiffness = div(mul(this.q, all(other.q)), add(this.q, all(other.q)));
    const gap = squaredLength(sub(this.mx, all(other.mx)), sub(this.my, all(other.my)));
    return addProduct(add(this.c, all(other.c)), stiffness, gap);
  }

  @inline
  at(vx: f32, vy: f32): v128 {
    return addProduct(this.c, this.q, squaredLength(sub(this.mx, all(vx)), sub(this.my, all(vy))));
  }

  /** Puts one bowl, at `extra` more, into every lane. */
  fill(bowl: Bowl, extra: f32): void {
    this.c = all(bowl.c + extra);
    this.q = all(bowl.q);
    this.mx = all(bowl.mx);
    this.my = all(bowl.my);
  }

  extract(lane: i32, into: Bowl): void {
    into.c = getLane(this, offsetof<Fan>("c"), lane);
    into.q = getLane(this, offsetof<Fan>("q"), lane);
    into.mx = getLane(this, offsetof<Fan>("mx"), lane);
    into.my = getLane(this, offsetof<Fan>("my"), lane);
  }
}
