/**
 * The backward sweep of differential dynamic programming (DDP), which gives one Newton step for a trajectory.
 *
 * The unknowns are the thrust angle θ of each step and the time t of each hit. Going backward from the end, the cost to
 * go is a quadratic in the change of the state x = (px, py, vx, vy). Each step adds its θ, and each hit its t. A Schur
 * complement takes each unknown out again, and leaves a rule for it: change = shift + gain · (change in x).
 *
 * A hit at time s of its step is at e = p + v s + a s²/2 from its gate, with velocity u = v + a s. The caller gives the
 * slope and the curvature of its penalty in e. Second derivatives of the motion are kept.
 *
 * `T` is `f64` for one trajectory, or `v128` for four side by side in single precision.
 */
import { add, addProduct, constant, cross, div, dot, half, magnitude, mul, sub } from "../arithmetic";

/** Damps an angle in proportion to its slope, which keeps any one turn under about half a circle. */
const TURN_DAMPING = 0.3;

/** How one unknown answers to a change of its step's starting state and, for a hit, of that step's angle. */
@unmanaged
export class Rule<T> {
  shift!: T;
  px!: T;
  py!: T;
  vx!: T;
  vy!: T;
  angle!: T;

  @inline
  apply(stride: T, px: T, py: T, vx: T, vy: T): T {
    return add(addProduct(dot(this.px, this.py, px, py), stride, this.shift), dot(this.vx, this.vy, vx, vy));
  }
}

/** A field with one name is a first derivative of the cost to go, and a field with two is a second derivative. */
@unmanaged
export class CostToGo<T> {
  px!: T;
  py!: T;
  vx!: T;
  vy!: T;
  pxPx!: T;
  pxPy!: T;
  pyPy!: T;
  pxVx!: T;
  pxVy!: T;
  pyVx!: T;
  pyVy!: T;
  vxVx!: T;
  vxVy!: T;
  vyVy!: T;

  angle!: T;
  anglePx!: T;
  anglePy!: T;
  angleVx!: T;
  angleVy!: T;
  angleAngle!: T;

  time!: T;
  timePx!: T;
  timePy!: T;
  timeVx!: T;
  timeVy!: T;
  timeAngle!: T;
  timeTime!: T;

  /** Twice the fall in cost that the rules so far promise. */
  promise!: T;

  clear(): void {
    memory.fill(changetype<usize>(this), 0, offsetof<CostToGo<T>>());
  }

  /** Moves from the end of a step with thrust a to its start. Turning the thrust moves it along n = (-ay, ax). */
  @inline
  stepBack(ax: T, ay: T): void {
    // The second derivatives between each part of the state and the thrust, which moves v by 1 and p by 1/2.
    const pxAx = add(half(this.pxPx), this.pxVx);
    const pxAy = add(half(this.pxPy), this.pxVy);
    const pyAx = add(half(this.pxPy), this.pyVx);
    const pyAy = add(half(this.pyPy), this.pyVy);
    const pxTurn = cross(ax, ay, pxAx, pxAy);
    const pyTurn = cross(ax, ay, pyAx, pyAy);
    const vxTurn = cross(ax, ay, add(half(this.pxVx), this.vxVx), add(half(this.pyVx), this.vxVy));
    const vyTurn = cross(ax, ay, add(half(this.pxVy), this.vxVy), add(half(this.pyVy), this.vyVy));
    const slopeX = add(half(this.px), this.vx);
    const slopeY = add(half(this.py), this.vy);
    this.angle = cross(ax, ay, slopeX, slopeY);
    this.angleAngle = sub(
      cross(ax, ay, add(half(pxTurn), vxTurn), add(half(pyTurn), vyTurn)),
      dot(ax, ay, slopeX, slopeY),
    );
    this.anglePx = pxTurn;
    this.anglePy = pyTurn;
    this.angleVx = add(pxTurn, vxTurn);
    this.angleVy = add(pyTurn, vyTurn);

    // Coasting adds v to p, so whatever holds for p adds to v.
    const pxVx = add(this.pxVx, this.pxPx);
    const pxVy = add(this.pxVy, this.pxPy);
    const pyVy = add(this.pyVy, this.pyPy);
    this.vx = add(this.vx, this.px);
    this.vy = add(this.vy, this.py);
    this.vxVx = add(this.vxVx, add(this.pxVx, pxVx));
    this.vxVy = add(this.vxVy, add(this.pyVx, pxVy));
    this.vyVy = add(this.vyVy, add(this.pyVy, pyVy));
    this.pyVx = add(this.pyVx, this.pxPy);
    this.pxVx = pxVx;
    this.pxVy = pxVy;
    this.pyVy = pyVy;
  }

  /** Adds a hit whose penalty has slope f in e, and curvature ρ in every direction. Its time becomes the open unknown. */
  @inline
  addHit(s: T, ax: T, ay: T, ux: T, uy: T, fx: T, fy: T, rho: T): void {
    const lever = half(mul(s, s));
    const along = dot(ax, ay, fx, fy);
    const across = cross(ax, ay, fx, fy);
    const rhoS = mul(rho, s);
    const rhoLever = mul(rho, lever);
    this.px = add(this.px, fx);
    this.py = add(this.py, fy);
    this.vx = addProduct(this.vx, s, fx);
    this.vy = addProduct(this.vy, s, fy);
    this.pxPx = add(this.pxPx, rho);
    this.pyPy = add(this.pyPy, rho);
    this.pxVx = add(this.pxVx, rhoS);
    this.pyVy = add(this.pyVy, rhoS);
    this.vxVx = addProduct(this.vxVx, rhoS, s);
    this.vyVy = addProduct(this.vyVy, rhoS, s);

    const turnX = mul(rhoLever, ay);
    const turnY = mul(rhoLever, ax);
    this.angle = addProduct(this.angle, lever, across);
    this.angleAngle = addProduct(this.angleAngle, lever, sub(rhoLever, along));
    this.anglePx = sub(this.anglePx, turnX);
    this.anglePy = add(this.anglePy, turnY);
    this.angleVx = sub(this.angleVx, mul(s, turnX));
    this.angleVy = addProduct(this.angleVy, s, turnY);

    this.time = dot(fx, fy, ux, uy);
    this.timePx = mul(rho, ux);
    this.timePy = mul(rho, uy);
    this.timeVx = addProduct(fx, rhoS, ux);
    this.timeVy = addProduct(fy, rhoS, uy);
    this.timeAngle = dot(rhoLever, s, cross(ax, ay, ux, uy), across);
    this.timeTime = addProduct(along, rho, dot(ux, uy, ux, uy));
  }

  /** Gives the open hit's penalty a further curvature of `weight` z zᵀ. */
  @inline
  addCurvature(s: T, ax: T, ay: T, ux: T, uy: T, zx: T, zy: T, weight: T): void {
    const angle = mul(half(mul(s, s)), cross(ax, ay, zx, zy));
    const time = dot(zx, zy, ux, uy);
    const wx = mul(weight, zx);
    const wy = mul(weight, zy);
    this.addOuterProduct(zx, zy, mul(s, zx), mul(s, zy), wx, wy, mul(s, wx), mul(s, wy));
    this.addToAngleRow(angle, wx, wy, mul(s, wx), mul(s, wy), mul(weight, angle));
    this.timePx = addProduct(this.timePx, time, wx);
    this.timePy = addProduct(this.timePy, time, wy);
    this.timeVx = addProduct(this.timeVx, time, mul(s, wx));
    this.timeVy = addProduct(this.timeVy, time, mul(s, wy));
    this.timeAngle = addProduct(this.timeAngle, time, mul(weight, angle));
    this.timeTime = addProduct(this.timeTime, time, mul(weight, time));
  }

  /** Adds a cost on the open hit's velocity, with slope w and curvature `q` in every direction. */
  @inline
  addVelocityCost(s: T, ax: T, ay: T, wx: T, wy: T, q: T): void {
    const along = dot(ax, ay, wx, wy);
    const across = cross(ax, ay, wx, wy);
    const qs = mul(q, s);
    this.vx = add(this.vx, wx);
    this.vy = add(this.vy, wy);
    this.vxVx = add(this.vxVx, q);
    this.vyVy = add(this.vyVy, q);
    this.angle = addProduct(this.angle, s, across);
    this.angleAngle = addProduct(this.angleAngle, s, sub(qs, along));
    this.angleVx = sub(this.angleVx, mul(qs, ay));
    this.angleVy = addProduct(this.angleVy, qs, ax);
    this.timeVx = addProduct(this.timeVx, q, ax);
    this.timeVy = addProduct(this.timeVy, q, ay);
    this.timeAngle = add(this.timeAngle, across);
    this.addTimeCost(along, q);
  }

  @inline
  addTimeCost(slope: T, curvature: T): void {
    this.time = add(this.time, slope);
    this.timeTime = add(this.timeTime, curvature);
  }

  /** Solves for the open hit's time, with Levenberg-Marquardt `damping`. A negative curvature counts by its size. */
  @inline
  eliminateTime(rule: Rule<T>, damping: T): void {
    const give = div(constant<T>(-1), add(magnitude(this.timeTime), damping));
    const angleGain = mul(give, this.timeAngle);
    this.eliminate(rule, give, this.time, this.timePx, this.timePy, this.timeVx, this.timeVy);
    rule.angle = angleGain;
    this.angle = addProduct(this.angle, angleGain, this.time);
    this.addToAngleRow(angleGain, this.timePx, this.timePy, this.timeVx, this.timeVy, this.timeAngle);
  }

  /** The same for the step's angle, once all its hits have been added. */
  @inline
  eliminateAngle(rule: Rule<T>, damping: T): void {
    const caution = addProduct(damping, constant<T>(TURN_DAMPING), magnitude(this.angle));
    const give = div(constant<T>(-1), add(magnitude(this.angleAngle), caution));
    this.eliminate(rule, give, this.angle, this.anglePx, this.anglePy, this.angleVx, this.angleVy);
  }

  @inline
  private eliminate(rule: Rule<T>, give: T, slope: T, px: T, py: T, vx: T, vy: T): void {
    const shift = mul(give, slope);
    const gainPx = mul(give, px);
    const gainPy = mul(give, py);
    const gainVx = mul(give, vx);
    const gainVy = mul(give, vy);
    rule.shift = shift;
    rule.px = gainPx;
    rule.py = gainPy;
    rule.vx = gainVx;
    rule.vy = gainVy;
    this.promise = sub(this.promise, mul(shift, slope));
    this.px = addProduct(this.px, shift, px);
    this.py = addProduct(this.py, shift, py);
    this.vx = addProduct(this.vx, shift, vx);
    this.vy = addProduct(this.vy, shift, vy);
    this.addOuterProduct(px, py, vx, vy, gainPx, gainPy, gainVx, gainVy);
  }

  /** Adds the outer product of two parallel vectors to the second derivatives in the state. */
  @inline
  private addOuterProduct(px: T, py: T, vx: T, vy: T, px2: T, py2: T, vx2: T, vy2: T): void {
    this.pxPx = addProduct(this.pxPx, px, px2);
    this.pxPy = addProduct(this.pxPy, px, py2);
    this.pyPy = addProduct(this.pyPy, py, py2);
    this.pxVx = addProduct(this.pxVx, px, vx2);
    this.pxVy = addProduct(this.pxVy, px, vy2);
    this.pyVx = addProduct(this.pyVx, py, vx2);
    this.pyVy = addProduct(this.pyVy, py, vy2);
    this.vxVx = addProduct(this.vxVx, vx, vx2);
    this.vxVy = addProduct(this.vxVy, vx, vy2);
    this.vyVy = addProduct(this.vyVy, vy, vy2);
  }

  @inline
  private addToAngleRow(factor: T, px: T, py: T, vx: T, vy: T, angle: T): void {
    this.anglePx = addProduct(this.anglePx, factor, px);
    this.anglePy = addProduct(this.anglePy, factor, py);
    this.angleVx = addProduct(this.angleVx, factor, vx);
    this.angleVy = addProduct(this.angleVy, factor, vy);
    this.angleAngle = addProduct(this.angleAngle, factor, angle);
  }
}
