/** A trajectory: steps under unit thrust, and the hits, which are the moments at which it means to pass gates. */
import { add, addProduct, constant, cross, div, dot, half, mul, sub } from "../arithmetic";
import { Course } from "../course";
import { Records } from "../records";

/** Gates that are nearer than a diameter of the contest's targets are no harder to pass. */
const LEAST_SPACING = 0.02;

/** The position and velocity at a step's start, and the thrust during the step. */
@unmanaged
export class Step<T> {
  px!: T;
  py!: T;
  vx!: T;
  vy!: T;
  ax!: T;
  ay!: T;

  /** Sets the position and velocity of the step after this one. */
  @inline
  advance(next: Step<T>): void {
    next.px = add(add(this.px, this.vx), half(this.ax));
    next.py = add(add(this.py, this.vy), half(this.ay));
    next.vx = add(this.vx, this.ax);
    next.vy = add(this.vy, this.ay);
  }

  /** Takes the thrust of `source`, turned by `angle` to second order. A rational rotation keeps the length, and needs no sine. */
  @inline
  turnFrom(source: Step<T>, angle: T): void {
    const one = constant<T>(1);
    const tangent = half(angle);
    const norm = div(one, addProduct(one, tangent, tangent));
    const cos = sub(add(norm, norm), one);
    const sin = mul(angle, norm);
    this.ax = cross(source.ax, source.ay, sin, cos);
    this.ay = dot(source.ax, source.ay, sin, cos);
  }

  addState(source: Step<T>, factor: T): void {
    this.px = addProduct(this.px, source.px, factor);
    this.py = addProduct(this.py, source.py, factor);
    this.vx = addProduct(this.vx, source.vx, factor);
    this.vy = addProduct(this.vy, source.vy, factor);
  }

  @inline
  copyState(source: Step<T>): void {
    this.px = source.px;
    this.py = source.py;
    this.vx = source.vx;
    this.vy = source.vy;
  }
}

/** Every field is a double, so that the host can read hits as one array. `src/raceline/route.ts` has the same layout. */
@unmanaged
export class Hit {
  gate: f64 = 0;
  /** Counted from the trajectory's first step. */
  time: f64 = 0;
  /** The Lagrange multiplier of the gate's disc: what it costs, in steps, to move the gate by one unit. */
  forceX: f64 = 0;
  forceY: f64 = 0;
  /** The step by whose end the hit has to be made, or 0, and the Lagrange multiplier of that limit. */
  due: f64 = 0;
  dueForce: f64 = 0;
  /** The stiffness that would hold the hit on the edge of its disc when the route is flown for the least time. */
  tension: f64 = 0;
  /** The weight ρ of the penalty on missing the gate. */
  stiffness: f64 = 0;
  // `Trajectory.locate` sets these: the offset from the gate's centre, and the velocity.
  ex: f64 = 0;
  ey: f64 = 0;
  vx: f64 = 0;
  vy: f64 = 0;

  miss(): f64 {
    return sqrt(this.ex * this.ex + this.ey * this.ey);
  }
}

export class Trajectory {
  numSteps: i32 = 0;
  numHits: i32 = 0;
  /** Entry `numSteps` holds the position and velocity that the trajectory ends with. */
  readonly steps: Records<Step<f64>>;
  readonly hits: Records<Hit>;

  constructor(
    private readonly course: Course,
    readonly maxSteps: i32,
    maxHits: i32,
  ) {
    this.steps = new Records<Step<f64>>(maxSteps + 1);
    this.hits = new Records<Hit>(maxHits);
  }

  lastHit(): Hit {
    return this.hits.at(this.numHits - 1);
  }

  /** Empties the trajectory, and puts the mass at rest at the origin. */
  clear(): void {
    this.numSteps = 0;
    this.numHits = 0;
    memory.fill(this.steps.start, 0, offsetof<Step<f64>>());
  }

  /** The thrust must be of unit length to single precision. This makes it so to double precision. */
  @inline
  addStep(ax: f64, ay: f64): void {
    const step = this.steps.at(this.numSteps++);
    const scale = 1.5 - 0.5 * (ax * ax + ay * ay);
    assert(abs(scale - 1) < 1e-3, "a thrust is not of unit length");
    step.ax = ax * scale;
    step.ay = ay * scale;
    step.advance(this.steps.at(this.numSteps));
  }

  @inline
  addHit(gate: i32, time: f64, stiffness: f64): Hit {
    const hit = this.hits.at(this.numHits++);
    hit.gate = gate;
    hit.time = time;
    hit.stiffness = stiffness;
    return hit;
  }

  /** Adds steps under the last thrust until the trajectory has `numSteps`. */
  padTo(numSteps: i32): void {
    const last = this.steps.at(this.numSteps - 1);
    while (this.numSteps < numSteps) this.addStep(last.ax, last.ay);
  }

  /** The index of the step that a hit falls in. The last step's thrust goes on for ever. */
  @inline
  findStep(hit: Hit): i32 {
    return min(<i32>hit.time, this.numSteps - 1);
  }

  /** Brings a hit's offset and velocity up to date. */
  @inline
  locate(hit: Hit): void {
    const index = this.findStep(hit);
    const step = this.steps.at(index);
    const gate = this.course.gates.at(<i32>hit.gate);
    const s = hit.time - index;
    hit.vx = step.vx + step.ax * s;
    hit.vy = step.vy + step.ay * s;
    hit.ex = step.px + (step.vx + hit.vx) * 0.5 * s - gate.x;
    hit.ey = step.py + (step.vy + hit.vy) * 0.5 * s - gate.y;
  }

  /** The stiffness at which a miss of one radius gives the hit's present force. */
  measureTension(hit: Hit): f64 {
    return sqrt(hit.forceX * hit.forceX + hit.forceY * hit.forceY) / this.getRadius(hit);
  }

  /** The distance from hit `k`'s gate to the nearer of the gates before and after it. */
  measureSpacing(k: i32): f64 {
    const gate = <i32>this.hits.at(k).gate;
    let spacing = k > 0 ? this.course.distance(gate, <i32>this.hits.at(k - 1).gate) : Infinity;
    if (k + 1 < this.numHits) spacing = min(spacing, this.course.distance(gate, <i32>this.hits.at(k + 1).gate));
    return max(spacing, LEAST_SPACING);
  }

  getPoints(hit: Hit): f64 {
    return this.course.gates.at(<i32>hit.gate).points;
  }

  getRadius(hit: Hit): f64 {
    return this.course.gates.at(<i32>hit.gate).radius;
  }
}

/** A hit that the beam has given up keeps its place in the order, and is marked by this stiffness, which no other hit has. */
export const WAIVED_STIFFNESS = 4.0;

export function isWaived(hit: Hit): bool {
  return hit.stiffness === WAIVED_STIFFNESS;
}

/** Hits keep their order by at least this much time. */
export const HIT_GAP = 1e-5;
