/** First guesses for Newton's method: steps that chase a cubic spline through the gates. */
import { gateX, gateY } from "./gates";
import { random } from "./host";
import { Hit, Path } from "./path";

/** A typical gate bends the path with a force of 0.3, which this spring gives at about the radius. */
const FIRST_STIFFNESS = 30.0;
/** A shake varies durations by up to this share, and adds this much noise to the thrust. */
const SHAKE_TIME = 0.3;
const SHAKE_THRUST = 0.5;
const PLAIN_SHAKES = 2;
/** About the time to pass a gate slowly, stop, and come back. */
const LOOP_TIME = 2.0;
/** On softer springs, cutting the loop out and missing the gate would be cheaper. */
const LOOP_STIFFNESS = 1000.0;

// Where the spline is at the time last asked for.
let splineX: f64 = 0;
let splineY: f64 = 0;
let splineVx: f64 = 0;
let splineVy: f64 = 0;
const origin = new Hit();

/**
 * Adds a hit on `gate`, `duration` after the last one and at about the given velocity. Returns false if the path is full.
 *
 * The first attempt keeps the earlier legs. Later ones shake the last two or three, which can land in another local
 * optimum. Where several shakes have not helped, one of those legs may also be given the time for a loop: three close
 * gates that lie on no parabola cannot be taken in one sweep at all.
 */
export function extend(path: Path, from: i32, gate: i32, duration: f64, vx: f64, vy: f64, attempt: i32): bool {
  if (path.numHits === path.maxHits) return false;
  origin.gate = from;
  const added = path.addHit(gate, hitAt(path, path.numHits - 1).time + duration, FIRST_STIFFNESS);
  added.vx = vx;
  added.vy = vy;

  const numLegs = attempt > 0 ? max(1, min(2 + <i32>(random() * 2), path.numHits - 1)) : 1;
  const anchor = path.numHits - 1 - numLegs;
  if (attempt > 0) shake(path, anchor, attempt > PLAIN_SHAKES && random() < 0.5);
  if (!(added.time < path.maxSteps)) return false;

  if (anchor >= 0) path.numSteps = <i32>path.hit(anchor).time + 1;
  while (path.numSteps <= added.time) chase(path, anchor, attempt > 0 ? SHAKE_THRUST : 1e-3);
  for (let k = anchor + 1; k < path.numHits; k++) path.locate(path.hit(k));
  return true;
}

/** Gives the legs after hit `anchor` new durations. */
function shake(path: Path, anchor: i32, hasLoop: bool): void {
  const looped = hasLoop ? anchor + 1 + <i32>(random() * (path.numHits - 1 - anchor)) : -1;
  let delay: f64 = 0;
  let previous = hitAt(path, anchor).time;
  for (let k = anchor + 1; k < path.numHits; k++) {
    const hit = path.hit(k);
    delay += k === looped ? LOOP_TIME * (0.5 + random()) : (hit.time - previous) * SHAKE_TIME * (random() - 0.4);
    previous = hit.time;
    hit.time += delay;
    hit.stiffness = hasLoop ? LOOP_STIFFNESS : FIRST_STIFFNESS;
  }
}

/** Before the first hit comes the start, at rest. */
function hitAt(path: Path, index: i32): Hit {
  return index < 0 ? origin : path.hit(index);
}

/** Adds a step along the spline's own acceleration, plus feedback on the errors in position and velocity. */
function chase(path: Path, anchor: i32, noise: f64): void {
  const now = path.step(path.numSteps);
  sampleSpline(path, anchor, path.numSteps);
  let ax = 0.5 * (splineX - now.px) - now.vx + noise * (random() - 0.5);
  let ay = 0.5 * (splineY - now.py) - now.vy + noise * (random() - 0.5);
  sampleSpline(path, anchor, path.numSteps + 1);
  ax += splineVx;
  ay += splineVy;
  const length = sqrt(ax * ax + ay * ay);
  path.addStep(ax / length, ay / length);
}

/** The Hermite cubic through the hits from `anchor` on. After the last one it stays as it ends. */
function sampleSpline(path: Path, anchor: i32, time: f64): void {
  let k = anchor;
  while (k + 2 < path.numHits && path.hit(k + 1).time < time) k++;
  const a = hitAt(path, k);
  const b = path.hit(k + 1);
  const duration = b.time - a.time;
  const s = min((time - a.time) / duration, 1);
  const dx = gateX[b.gate] - gateX[a.gate];
  const dy = gateY[b.gate] - gateY[a.gate];
  const blend = s * s * (3 - 2 * s);
  const leave = s * (1 - s) * (1 - s) * duration;
  const arrive = s * s * (s - 1) * duration;
  splineX = gateX[a.gate] + blend * dx + leave * a.vx + arrive * b.vx;
  splineY = gateY[a.gate] + blend * dy + leave * a.vy + arrive * b.vy;
  const blendRate = (6 * s * (1 - s)) / duration;
  splineVx = blendRate * dx + (1 - s) * (1 - 3 * s) * a.vx + s * (3 * s - 2) * b.vx;
  splineVy = blendRate * dy + (1 - s) * (1 - 3 * s) * a.vy + s * (3 * s - 2) * b.vy;
}
