/** Bends a path through its gates: damped Newton steps on the cost of `riccati.ts`, and springs that stiffen in turn. */
import { gateRadius } from "./gates";
import { Bowl } from "./leg";
import { MAX_HITS, MAX_STEPS, Path } from "./path";
import { angleRule, costOf, sweep, timeRule } from "./riccati";
import { dot } from "./simd";

/** Springs are tuned to leave this share of the radius as the miss, since a graze is faster than the centre. */
const GRAZE = 0.96;
/** After a few rounds they aim deeper, to be done. */
const PATIENT_ROUNDS = 4;
const DEEP_GRAZE = 0.86;
const SOFTEST = 3.0;
/** Beyond this, single precision no longer gives a usable direction. */
const STIFFEST = 1e5;
/** Hits keep their order by at least this much time. */
const HIT_GAP = 1e-5;

/** Most descents take about eight iterations. Past fifteen, little is gained. */
const MAX_ITERATIONS = 15;
/** The gain in steps that is worth an iteration. At ten times this, a plan loses half a step. */
const TOLERANCE: f32 = 5e-4;
/** About the curvature of the cost in one angle. */
const FIRST_DAMPING: f32 = 0.2;
/** Allows two shorter tries. After those, more damping does better than a third. */
const SHORTEST_STRIDE: f32 = 0.3;

/** Keeps the feedback gentle, since a gap is far larger than a Newton step. */
const JOIN_DAMPING: f32 = 0.5;

const trial = new Path(MAX_STEPS, MAX_HITS);

/** Takes Newton steps with the springs as they are. */
export function descend(path: Path, exit: Bowl): void {
  let cost = costOf(path, exit);
  let damping = FIRST_DAMPING;
  for (let i = 0; i < MAX_ITERATIONS; i++) {
    if (sweep(path, exit, damping) < TOLERANCE) return;
    let stride: f32 = 1;
    let trialCost = rollOut(path, exit, stride);
    while (!(trialCost < cost) && stride > SHORTEST_STRIDE) {
      stride *= 0.35;
      trialCost = rollOut(path, exit, stride);
    }
    if (trialCost < cost) {
      path.copy(trial, 0, 0);
      cost = trialCost;
      damping *= stride === 1 ? 0.4 : 2;
    } else {
      damping = damping * 6 + 0.05;
    }
  }
}

/**
 * Makes a real flight of a path whose states jump where two flights were joined. The feedback of one sweep steers it
 * from the end of the first onto the second. Returns false if it does not fit.
 */
export function closeGap(path: Path, exit: Bowl): bool {
  costOf(path, exit);
  sweep(path, exit, JOIN_DAMPING);
  if (!isFinite(rollOut(path, exit, 0))) return false;
  path.copy(trial, 0, 0);
  return true;
}

/** Flies `trial` by the rules of the last sweep, taking `stride` of each shift, and returns its cost. */
function rollOut(path: Path, exit: Bowl, stride: f32): f64 {
  memory.copy(changetype<usize>(trial.step(0)), changetype<usize>(path.step(0)), 32);
  trial.numSteps = 0;
  trial.numHits = 0;
  for (let i = 0; i < path.numSteps; i++) {
    const was = path.step(i);
    const now = trial.step(i);
    const drift = f32x4(<f32>(now.px - was.px), <f32>(now.py - was.py), <f32>(now.vx - was.vx), <f32>(now.vy - was.vy));
    const turn = stride * angleRule(i).shift + dot(angleRule(i).gain, drift);
    // A rational rotation: exactly of unit length, equal to `turn` to second order, and with no sine to compute.
    const half = <f64>turn * 0.5;
    const norm = 1 / (1 + half * half);
    const cos = (1 - half * half) * norm;
    const sin = 2 * half * norm;
    trial.addStep(was.ax * cos - was.ay * sin, was.ax * sin + was.ay * cos);

    for (let k = trial.numHits; k < path.numHits && path.hit(k).time < i + 1; k++) {
      const hit = path.hit(k);
      const rule = timeRule(k);
      const delay = stride * rule.shift + dot(rule.gain, drift) + rule.angleGain * turn;
      trial.addHit(hit.gate, hit.time + clamp(delay, -1, 1), hit.stiffness).due = hit.due;
    }
  }
  settleHits(exit);
  return trial.lastHit().time < path.maxSteps && trial.fitSteps() ? costOf(trial, exit) : Infinity;
}

/** One more Newton step on each hit's time alone. It takes out the miss along the track that the linear rule left. */
function settleHits(exit: Bowl): void {
  let earliest = HIT_GAP;
  for (let k = 0; k < trial.numHits; k++) {
    const hit = trial.hit(k);
    // Written so that a time that is not a number becomes the earliest one.
    hit.time = hit.time > earliest ? hit.time : earliest;
    const step = trial.locate(hit);
    let slope = hit.stiffness * (hit.ex * hit.vx + hit.ey * hit.vy);
    if (k === trial.numHits - 1)
      slope += 1 + 2 * exit.q * ((hit.vx - exit.mx) * step.ax + (hit.vy - exit.my) * step.ay);
    const curvature =
      hit.stiffness * (hit.vx * hit.vx + hit.vy * hit.vy + abs(hit.ex * step.ax + hit.ey * step.ay)) + 1;
    if (hit.due === 0) {
      const time = hit.time - clamp(slope / curvature, -0.3, 0.3);
      hit.time = time > earliest ? time : earliest;
      trial.locate(hit);
    }
    earliest = hit.time + HIT_GAP;
  }
}

/** Scales each spring by how far its hit misses. A spring relaxes more slowly than it stiffens, or it would swing. */
export function stiffen(path: Path, round: i32): void {
  tuneSprings(path, round < PATIENT_ROUNDS ? GRAZE : DEEP_GRAZE);
}

/** Aims each miss at `graze` of its radius. */
export function tuneSprings(path: Path, graze: f64): void {
  for (let k = 0; k < path.numHits; k++) {
    const hit = path.hit(k);
    const factor = clamp(hit.miss() / (graze * gateRadius[hit.gate]), 0.7, 10);
    hit.stiffness = clamp(hit.stiffness * factor, SOFTEST, STIFFEST);
  }
}

/** Stiffens only the springs that miss by more than `graze` of the radius. On a long path, that settles sooner. */
export function stiffenMisses(path: Path, graze: f64): void {
  for (let k = 0; k < path.numHits; k++) {
    const hit = path.hit(k);
    const factor = hit.miss() / (graze * gateRadius[hit.gate]);
    if (factor > 1) hit.stiffness = min(hit.stiffness * min(factor * factor, 10), STIFFEST);
  }
}

function clamp(value: f64, low: f64, high: f64): f64 {
  return value < low ? low : value > high ? high : value;
}
