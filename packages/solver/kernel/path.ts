/** A stretch of flight: steps under unit thrust, and the moments at which it means to hit gates. */
import { gateRadius, gateX, gateY } from "./gates";

/** The state at a step's start, and the thrust during it. */
@unmanaged
export class Step {
  px: f64 = 0;
  py: f64 = 0;
  vx: f64 = 0;
  vy: f64 = 0;
  ax: f64 = 0;
  ay: f64 = 0;
}

/** A hit is a spring of stiffness ρ between a gate's centre and the mass at `time`. */
@unmanaged
export class Hit {
  gate: i32 = 0;
  /** The step by whose end the hit has to be made, or 0. */
  due: i32 = 0;
  /** Counted from the path's first step. */
  time: f64 = 0;
  stiffness: f64 = 0;
  // Set by `Path.locate`: the miss, and the velocity at that time.
  ex: f64 = 0;
  ey: f64 = 0;
  vx: f64 = 0;
  vy: f64 = 0;

  miss(): f64 {
    return sqrt(this.ex * this.ex + this.ey * this.ey);
  }
}

export class Path {
  numSteps: i32 = 0;
  numHits: i32 = 0;
  private readonly steps: usize;
  private readonly hits: usize;

  constructor(
    readonly maxSteps: i32,
    readonly maxHits: i32,
  ) {
    this.steps = heap.alloc((maxSteps + 1) * offsetof<Step>());
    this.hits = heap.alloc(maxHits * offsetof<Hit>());
  }

  /** Entry `numSteps` holds the state that the path ends in. */
  step(index: i32): Step {
    return changetype<Step>(this.steps + index * offsetof<Step>());
  }

  hit(index: i32): Hit {
    return changetype<Hit>(this.hits + index * offsetof<Hit>());
  }

  lastHit(): Hit {
    return this.hit(this.numHits - 1);
  }

  /** Empties the path, and puts the mass at rest at the origin. */
  clear(): void {
    this.numSteps = 0;
    this.numHits = 0;
    memory.fill(this.steps, 0, offsetof<Step>());
  }

  /** Becomes the part of `source` from the given step and hit on. */
  copy(source: Path, firstStep: i32, firstHit: i32): void {
    this.numSteps = source.numSteps - firstStep;
    this.numHits = source.numHits - firstHit;
    memory.copy(this.steps, changetype<usize>(source.step(firstStep)), (this.numSteps + 1) * offsetof<Step>());
    memory.copy(this.hits, changetype<usize>(source.hit(firstHit)), this.numHits * offsetof<Hit>());
    for (let k = 0; k < this.numHits && firstStep > 0; k++) {
      this.hit(k).time -= firstStep;
      this.hit(k).due = max(0, this.hit(k).due - firstStep);
    }
  }

  /** Goes on with the steps of `source` from `firstStep` and its hits from `firstHit`. The state jumps to that of `source`. */
  append(source: Path, firstStep: i32, firstHit: i32): void {
    const delay = this.numSteps - firstStep;
    const size = (source.numSteps - firstStep + 1) * offsetof<Step>();
    memory.copy(changetype<usize>(this.step(this.numSteps)), changetype<usize>(source.step(firstStep)), size);
    this.numSteps = source.numSteps + delay;
    for (let k = firstHit; k < source.numHits; k++)
      this.locate(this.addHit(source.hit(k).gate, source.hit(k).time + delay, source.hit(k).stiffness));
  }

  /** The number of hits in the first `numSteps` steps, which must leave out the last hit. */
  hitsWithin(numSteps: i32): i32 {
    let count = 0;
    while (this.hit(count).time < numSteps) count++;
    return count;
  }

  @inline
  addStep(ax: f64, ay: f64): void {
    const from = this.step(this.numSteps++);
    const to = this.step(this.numSteps);
    from.ax = ax;
    from.ay = ay;
    to.px = from.px + from.vx + ax * 0.5;
    to.py = from.py + from.vy + ay * 0.5;
    to.vx = from.vx + ax;
    to.vy = from.vy + ay;
  }

  addHit(gate: i32, time: f64, stiffness: f64): Hit {
    const hit = this.hit(this.numHits++);
    hit.gate = gate;
    hit.due = 0;
    hit.time = time;
    hit.stiffness = stiffness;
    return hit;
  }

  /** Brings a hit's miss and velocity up to date, and returns its step. The last step's thrust goes on for ever. */
  @inline
  locate(hit: Hit): Step {
    const index = min(<i32>hit.time, this.numSteps - 1);
    const step = this.step(index);
    const s = hit.time - index;
    hit.vx = step.vx + step.ax * s;
    hit.vy = step.vy + step.ay * s;
    hit.ex = step.px + (step.vx + hit.vx) * 0.5 * s - gateX[hit.gate];
    hit.ey = step.py + (step.vy + hit.vy) * 0.5 * s - gateY[hit.gate];
    return step;
  }

  /** Whether every hit is inside its gate. */
  holds(): bool {
    for (let k = 0; k < this.numHits; k++) {
      if (!(this.hit(k).miss() < gateRadius[this.hit(k).gate])) return false;
    }
    return true;
  }

  /** Adds or drops steps so that the last hit is in the last one. Returns false where that takes too many. */
  fitSteps(): bool {
    if (!(this.lastHit().time < this.maxSteps)) return false;
    const wanted = <i32>this.lastHit().time + 1;
    const last = this.step(this.numSteps - 1);
    while (this.numSteps < wanted) this.addStep(last.ax, last.ay);
    this.numSteps = wanted;
    return true;
  }
}

/** Room for a whole plan and a few points past its end. */
export const MAX_STEPS = 360;
export const MAX_HITS = 400;
