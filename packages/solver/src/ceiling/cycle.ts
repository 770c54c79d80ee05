/** One or more laps in a fixed order, flown round and round, with free durations and velocities. */
import type { Gate } from "../raceline/gates";
import type { LegWeights } from "./leg-weights";

export interface CycleLeg {
  readonly from: Gate;
  readonly to: Gate;
  readonly weights: LegWeights;
  duration: number;
}

interface Leg extends CycleLeg {
  readonly dx: number;
  readonly dy: number;
  /** The velocity at its start. */
  vx: number;
  vy: number;
}

const SHORTEST_DURATION = 1e-3;
/** A Newton step changes a duration by at most this share. */
const LARGEST_CHANGE = 0.2;

export class Cycle {
  /** The least time that a point can take on this cycle, under the weights at the last `relax`. */
  pace = Infinity;
  private readonly legs: readonly Leg[];
  private readonly points: number;

  /** `radius` is the radius of the targets. */
  constructor(
    legs: readonly CycleLeg[],
    private readonly radius: number,
  ) {
    this.legs = legs.map((leg) => {
      const dx = leg.to.x - leg.from.x;
      const dy = leg.to.y - leg.from.y;
      return { ...leg, dx, dy, vx: dx / leg.duration, vy: dy / leg.duration };
    });
    this.points = legs.reduce((sum, { to }) => sum + to.points, 0);
    for (let sweep = 0; sweep < 20; sweep++) this.visitLegs(fitVelocity);
  }

  /** Lowers the cost by coordinate descent, from where the last call left it. */
  relax(sweeps: number): void {
    for (let sweep = 0; sweep < sweeps; sweep++) {
      this.visitLegs(fitVelocity);
      this.visitLegs(fitDuration);
    }
    let cost = 0;
    this.visitLegs((leg, next, afterNext) => {
      // The cost is convex in a gate's position, so using the whole disc gains at most the slope times the radius.
      const slope = computeSlope(leg, next);
      const nextSlope = computeSlope(next, afterNext);
      cost += computeCost(leg, next) - this.radius * Math.hypot(slope.x - nextSlope.x, slope.y - nextSlope.y);
    });
    this.pace = cost / this.points;
  }

  /** The same cycle with weights of its own, which need not serve any other order. */
  detach(): Cycle {
    return new Cycle(
      this.legs.map((leg) => ({ ...leg, weights: leg.weights.copy() })),
      this.radius,
    );
  }

  /** Gives each leg's weights and duration, and the mean square of the thrust in each of its slices. */
  visitThrusts(visit: (weights: LegWeights, duration: number, squares: number[]) => void): void {
    this.visitLegs(({ weights, duration, dx, dy, vx, vy }, next) => {
      const along = (d: number, v0: number, v1: number): number[] =>
        weights.computeSquaredThrusts(v0 - d / duration, v1 - d / duration, duration);
      const ys = along(dy, vy, next.vy);
      const squares = along(dx, vx, next.vx).map((square, slice) => square + (ys[slice] ?? 0));
      visit(weights, duration, squares);
    });
  }

  private visitLegs(visit: (leg: Leg, next: Leg, afterNext: Leg) => void): void {
    const { legs } = this;
    for (let i = 0; i < legs.length; i++)
      visit(legs[i] as Leg, legs[(i + 1) % legs.length] as Leg, legs[(i + 2) % legs.length] as Leg);
  }
}

/** A leg's cost is (1 - W) T + A/T - 2B/T² + C/T³. */
function computeTerms(
  { weights: { alpha, beta, gamma }, dx, dy, vx, vy }: Leg,
  { vx: wx, vy: wy }: Leg,
): { a: number; b: number; c: number } {
  return {
    a: alpha * (vx * vx + vy * vy) + 2 * beta * (vx * wx + vy * wy) + gamma * (wx * wx + wy * wy),
    b: (alpha + beta) * (dx * vx + dy * vy) + (beta + gamma) * (dx * wx + dy * wy),
    c: (alpha + 2 * beta + gamma) * (dx * dx + dy * dy),
  };
}

function computeCost(leg: Leg, next: Leg): number {
  const { a, b, c } = computeTerms(leg, next);
  const t = leg.duration;
  return (1 - leg.weights.mean) * t + (a + (c / t - 2 * b) / t) / t;
}

function fitDuration(leg: Leg, next: Leg): void {
  const { a, b, c } = computeTerms(leg, next);
  const r = 1 / leg.duration;
  const slope = 1 - leg.weights.mean - r * r * (a - r * (4 * b - 3 * c * r));
  const curvature = r * r * r * (2 * a - 12 * r * (b - c * r));
  const most = LARGEST_CHANGE * leg.duration;
  const step = Math.max(-most, Math.min(most, slope / Math.max(curvature, 1e-9)));
  leg.duration = Math.max(SHORTEST_DURATION, leg.duration - step);
}

/** Sets the velocity between `before` and `leg` to its best. */
function fitVelocity(before: Leg, leg: Leg, after: Leg): void {
  const { beta: beta0, gamma } = before.weights;
  const { beta: beta1, alpha } = leg.weights;
  const r0 = 1 / before.duration;
  const r1 = 1 / leg.duration;
  const stiffness = gamma * r0 + alpha * r1;
  leg.vx =
    (r0 * ((gamma + beta0) * before.dx * r0 - beta0 * before.vx) +
      r1 * ((alpha + beta1) * leg.dx * r1 - beta1 * after.vx)) /
    stiffness;
  leg.vy =
    (r0 * ((gamma + beta0) * before.dy * r0 - beta0 * before.vy) +
      r1 * ((alpha + beta1) * leg.dy * r1 - beta1 * after.vy)) /
    stiffness;
}

/** The derivative of a leg's cost with respect to its displacement. */
function computeSlope(
  { weights: { alpha, beta, gamma }, duration, dx, dy, vx, vy }: Leg,
  next: Leg,
): { x: number; y: number } {
  const along = (d: number, v0: number, v1: number): number =>
    (-2 * ((alpha + beta) * (v0 - d / duration) + (beta + gamma) * (v1 - d / duration))) / duration ** 2;
  return { x: along(dx, vx, next.vx), y: along(dy, vy, next.vy) };
}
