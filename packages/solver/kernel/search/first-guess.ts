/** First guesses for Newton's method: steps that follow a cubic spline through the gates. */
import { Course } from "../course";
import { random } from "../host";
import { Hit, isWaived, Trajectory } from "../optimiser/trajectory";
import { allocate } from "../records";

/** A typical gate bends the trajectory with a force of 0.3, which this stiffness gives at about the radius. */
const FIRST_STIFFNESS = 30.0;
/** A perturbation varies durations by up to this share, and adds this much noise to the thrust. */
const TIME_NOISE = 0.3;
const THRUST_NOISE = 0.5;
/** Loops are tried only after this many plain perturbations. */
const PLAIN_ATTEMPTS = 2;
/** About the time to pass a gate slowly, stop, and come back. */
const LOOP_TIME = 2.0;
/** With less stiffness, cutting the loop out and missing the gate would be cheaper. */
const LOOP_STIFFNESS = 1000.0;

export class FirstGuess {
  /** Stands for the hit before the trajectory's first, where the game starts. */
  private readonly origin: Hit = allocate<Hit>();
  /** Holds a point of the spline in `ex` and `ey`, and its velocity. */
  private readonly sample: Hit = allocate<Hit>();

  constructor(private readonly course: Course) {}

  /**
   * Adds a hit on `gate`, `duration` after the last hit and at about the given velocity. Returns false if it does not fit.
   *
   * The first attempt keeps the earlier legs. Later attempts perturb the last two or three legs, which can lead to another
   * local optimum. After several attempts, one of those legs may also be given the time for a loop: three close gates
   * that lie on no parabola cannot be taken in one sweep at all.
   */
  extend(trajectory: Trajectory, gate: i32, duration: f64, vx: f64, vy: f64, attempt: i32): bool {
    if (trajectory.numHits === trajectory.hits.capacity) return false;
    this.origin.gate = this.course.startGate();
    const time = this.getHit(trajectory, trajectory.numHits - 1).time + duration;
    const added = trajectory.addHit(gate, time, FIRST_STIFFNESS);
    added.vx = vx;
    added.vy = vy;

    const numLegs = attempt > 0 ? max(1, min(2 + <i32>(random() * 2), trajectory.numHits - 1)) : 1;
    const anchor = trajectory.numHits - 1 - numLegs;
    for (let k = max(anchor, 0); k < trajectory.numHits - 1; k++) trajectory.locate(trajectory.hits.at(k));
    if (attempt > 0) this.perturb(trajectory, anchor, attempt > PLAIN_ATTEMPTS && random() < 0.5);
    if (!(added.time < trajectory.maxSteps - 1)) return false;

    if (anchor >= 0) trajectory.numSteps = <i32>trajectory.hits.at(anchor).time + 1;
    while (trajectory.numSteps <= added.time) this.follow(trajectory, anchor, attempt > 0 ? THRUST_NOISE : 0);
    return true;
  }

  /** Gives the legs after hit `anchor` new durations. */
  private perturb(trajectory: Trajectory, anchor: i32, hasLoop: bool): void {
    const looped = hasLoop ? anchor + 1 + <i32>(random() * (trajectory.numHits - 1 - anchor)) : -1;
    let delay: f64 = 0;
    let previous = this.getHit(trajectory, anchor).time;
    for (let k = anchor + 1; k < trajectory.numHits; k++) {
      const hit = trajectory.hits.at(k);
      delay += k === looped ? LOOP_TIME * (0.5 + random()) : (hit.time - previous) * TIME_NOISE * (random() - 0.4);
      previous = hit.time;
      hit.time += delay;
      if (!isWaived(hit)) hit.stiffness = hasLoop ? LOOP_STIFFNESS : FIRST_STIFFNESS;
    }
  }

  private getHit(trajectory: Trajectory, index: i32): Hit {
    return index < 0 ? this.origin : trajectory.hits.at(index);
  }

  /** Adds a step along the spline's own acceleration, plus feedback on the errors in position and velocity. */
  private follow(trajectory: Trajectory, anchor: i32, noise: f64): void {
    const now = trajectory.steps.at(trajectory.numSteps);
    const sample = this.sample;
    this.sampleSpline(trajectory, anchor, trajectory.numSteps);
    // The small constants break the symmetry of gates that lie on one line, and keep the length above zero.
    let ax = 0.5 * (sample.ex - now.px) - now.vx + (noise > 0 ? noise * (random() - 0.5) : 3.1e-4);
    let ay = 0.5 * (sample.ey - now.py) - now.vy + (noise > 0 ? noise * (random() - 0.5) : 1.7e-4);
    this.sampleSpline(trajectory, anchor, trajectory.numSteps + 1);
    ax += sample.vx;
    ay += sample.vy;
    const length = sqrt(ax * ax + ay * ay);
    if (length > 0) trajectory.addStep(ax / length, ay / length);
    else trajectory.addStep(1, 0);
  }

  /** The Hermite cubic through the hits from `anchor` on. After the last hit it stays as it ends. */
  private sampleSpline(trajectory: Trajectory, anchor: i32, time: f64): void {
    let k = anchor;
    while (k + 2 < trajectory.numHits && trajectory.hits.at(k + 1).time < time) k++;
    const a = this.getHit(trajectory, k);
    const b = trajectory.hits.at(k + 1);
    const from = this.course.gates.at(<i32>a.gate);
    const to = this.course.gates.at(<i32>b.gate);
    const duration = b.time - a.time;
    const s = min((time - a.time) / duration, 1);
    const blend = s * s * (3 - 2 * s);
    const leave = s * (1 - s) * (1 - s) * duration;
    const arrive = s * s * (s - 1) * duration;
    this.sample.ex = from.x + blend * (to.x - from.x) + leave * a.vx + arrive * b.vx;
    this.sample.ey = from.y + blend * (to.y - from.y) + leave * a.vy + arrive * b.vy;
    const blendRate = (6 * s * (1 - s)) / duration;
    this.sample.vx = blendRate * (to.x - from.x) + (1 - s) * (1 - 3 * s) * a.vx + s * (3 * s - 2) * b.vx;
    this.sample.vy = blendRate * (to.y - from.y) + (1 - s) * (1 - 3 * s) * a.vy + s * (3 * s - 2) * b.vy;
  }
}
