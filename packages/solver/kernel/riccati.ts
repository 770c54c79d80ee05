/**
 * One Newton step for a path, by a backward Riccati sweep.
 *
 * The unknowns are the thrust angle θ of each step and the time t of each hit. The cost is
 *
 *     t_last + exit(v(t_last)) + Σ ρ/2 |p(t) - gate|² + Σ κ/2 max(0, t - due)²
 *
 * Going backward, the cost to go is a quadratic in the state x = (px, py, vx, vy), with gradient g and Hessian rows
 * h0 to h3. Each step adds its θ, and each hit its t, and a Schur complement takes them out again, which leaves a
 * rule for each: change = shift + gain · (change in x). Second derivatives of the motion are kept.
 *
 * A state fills four single-precision lanes. That is enough for a direction: paths and costs stay in doubles.
 */

import { Bowl } from "./leg";
import { Hit, MAX_HITS, MAX_STEPS, Path } from "./path";
import { add, dot, mul, scale, sub } from "./simd";

/** κ: stiff enough that a hit ends up only about 0.001 late. */
const LATE_STIFFNESS: f32 = 2000;
/** A due hit aims this much before its step's end, to absorb that. */
let dueMargin = 0.004;

export function setDueMargin(margin: f64): void {
  dueMargin = margin;
}

/** Damps an angle in proportion to its slope, which keeps any one turn under about half a circle. */
const TURN_BRAKE: f32 = 0.3;

/** How one unknown answers to a change of its step's starting state and, for a hit, of that step's angle. */
@unmanaged
export class Rule {
  gain: v128 = f32x4.splat(0);
  shift: f32 = 0;
  angleGain: f32 = 0;
}

const RULE_BYTES = 32;
const rules = memory.data((MAX_STEPS + MAX_HITS) * RULE_BYTES, 16);

export function angleRule(step: i32): Rule {
  return changetype<Rule>(rules + step * RULE_BYTES);
}

export function timeRule(hit: i32): Rule {
  return angleRule(MAX_STEPS + hit);
}

function lateness(hit: Hit): f64 {
  return hit.due > 0 ? max(0, hit.time - hit.due + dueMargin) : 0;
}

/** The cost above. The path's hits must have been located. */
export function costOf(path: Path, exit: Bowl): f64 {
  const last = path.lastHit();
  let cost = last.time + exit.at(last.vx, last.vy);
  for (let i = 0; i < path.numHits; i++) {
    const hit = path.hit(i);
    const late = lateness(hit);
    cost += 0.5 * (hit.stiffness * (hit.ex * hit.ex + hit.ey * hit.ey) + LATE_STIFFNESS * late * late);
  }
  return cost;
}

/** Carries a derivative back across a step's coasting, p' = p + v: what holds for p adds to v. */
function coast(row: v128): v128 {
  return add(row, v128.shuffle<f32>(f32x4.splat(0), row, 0, 1, 4, 5));
}

/** A curvature that is safe to divide by. Where the true one is negative, its size still says how far to trust it. */
function positive(curvature: f32, damping: f32): f32 {
  return abs(curvature) + damping;
}

/** Sets every rule, with Levenberg-Marquardt `damping`, and returns the fall in cost that they promise. */
export function sweep(path: Path, exit: Bowl, damping: f32): f32 {
  let g = f32x4.splat(0);
  let h0 = g;
  let h1 = g;
  let h2 = g;
  let h3 = g;
  let promised: f32 = 0;

  let k = path.numHits - 1;
  for (let i = path.numSteps - 1; i >= 0; i--) {
    const ax = <f32>path.step(i).ax;
    const ay = <f32>path.step(i).ay;
    // Turning the thrust moves the next state along `turn`, and bends it back against `thrust`.
    const turn = f32x4(-0.5 * ay, 0.5 * ax, -ay, ax);
    const thrust = f32x4(0.5 * ax, 0.5 * ay, ax, ay);
    const hTurn = add(scale(add(scale(h1, 0.5), h3), ax), scale(add(scale(h0, 0.5), h2), -ay));
    let gAngle = dot(g, turn);
    let hAngle = dot(sub(mul(hTurn, turn), mul(g, thrust)), f32x4.splat(1));
    let hAngleState = coast(hTurn);
    g = coast(g);
    h2 = coast(add(h2, h0));
    h3 = coast(add(h3, h1));
    h0 = coast(h0);
    h1 = coast(h1);

    for (; k >= 0 && path.hit(k).time >= i; k--) {
      const hit = path.hit(k);
      const s = <f32>(hit.time - i);
      const lever: f32 = 0.5 * s * s;
      const rho = <f32>hit.stiffness;
      const ux = <f32>hit.vx;
      const uy = <f32>hit.vy;
      // The spring's force, and its parts along and across the thrust.
      const fx = rho * <f32>hit.ex;
      const fy = rho * <f32>hit.ey;
      const along = fx * ax + fy * ay;
      const across = fy * ax - fx * ay;

      const rowX = f32x4(rho, 0, rho * s, 0);
      const rowY = f32x4(0, rho, 0, rho * s);
      h0 = add(h0, rowX);
      h1 = add(h1, rowY);
      h2 = add(h2, scale(rowX, s));
      h3 = add(h3, scale(rowY, s));
      g = add(g, f32x4(fx, fy, s * fx, s * fy));
      gAngle += lever * across;
      hAngle += lever * (rho * lever - along);
      hAngleState = add(hAngleState, scale(sub(scale(rowY, ax), scale(rowX, ay)), lever));

      const late = <f32>lateness(hit);
      let gTime = fx * ux + fy * uy + LATE_STIFFNESS * late;
      let hTime = rho * (ux * ux + uy * uy) + along + (late > 0 ? LATE_STIFFNESS : 0);
      let hTimeAngle = rho * lever * (uy * ax - ux * ay) + s * across;
      let hTimeState = add(add(scale(rowX, ux), scale(rowY, uy)), f32x4(0, 0, fx, fy));

      if (k === path.numHits - 1) {
        // The exit bowl is a spring of the same kind, on the velocity.
        const q: f32 = 2 * exit.q;
        const wx = q * (ux - exit.mx);
        const wy = q * (uy - exit.my);
        h2 = add(h2, f32x4(0, 0, q, 0));
        h3 = add(h3, f32x4(0, 0, 0, q));
        g = add(g, f32x4(0, 0, wx, wy));
        gAngle += s * (wy * ax - wx * ay);
        hAngle += s * (q * s - wx * ax - wy * ay);
        hAngleState = add(hAngleState, scale(f32x4(0, 0, -ay, ax), q * s));
        gTime += 1 + wx * ax + wy * ay;
        hTime += q;
        hTimeAngle += wy * ax - wx * ay;
        hTimeState = add(hTimeState, scale(f32x4(0, 0, ax, ay), q));
      }

      const rule = timeRule(k);
      const give: f32 = -1 / positive(hTime, damping);
      rule.gain = scale(hTimeState, give);
      rule.angleGain = hTimeAngle * give;
      rule.shift = gTime * give;
      promised -= 0.5 * gTime * rule.shift;
      g = add(g, scale(rule.gain, gTime));
      gAngle += rule.angleGain * gTime;
      hAngle += rule.angleGain * hTimeAngle;
      hAngleState = add(hAngleState, scale(rule.gain, hTimeAngle));
      h0 = add(h0, scale(rule.gain, f32x4.extract_lane(hTimeState, 0)));
      h1 = add(h1, scale(rule.gain, f32x4.extract_lane(hTimeState, 1)));
      h2 = add(h2, scale(rule.gain, f32x4.extract_lane(hTimeState, 2)));
      h3 = add(h3, scale(rule.gain, f32x4.extract_lane(hTimeState, 3)));
    }

    const rule = angleRule(i);
    const give: f32 = -1 / (positive(hAngle, damping) + TURN_BRAKE * abs(gAngle));
    rule.gain = scale(hAngleState, give);
    rule.shift = gAngle * give;
    promised -= 0.5 * gAngle * rule.shift;
    g = add(g, scale(rule.gain, gAngle));
    h0 = add(h0, scale(rule.gain, f32x4.extract_lane(hAngleState, 0)));
    h1 = add(h1, scale(rule.gain, f32x4.extract_lane(hAngleState, 1)));
    h2 = add(h2, scale(rule.gain, f32x4.extract_lane(hAngleState, 2)));
    h3 = add(h3, scale(rule.gain, f32x4.extract_lane(hAngleState, 3)));
  }
  return promised;
}
