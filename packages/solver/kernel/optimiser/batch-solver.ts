/**
 * Newton's method on four short trajectories at once, one in each SIMD lane, in single precision. The cost of each is
 *
 *     t_last + exit(v(t_last)) + Σ ρ/2 |e|²
 *
 * where e is a hit's offset from its gate, and `exit` is a bowl that stands for the rest of the game. One iteration is
 * a long chain of dependent operations, so four trajectories take little longer than one.
 *
 * The lanes move through their steps together. A step has as many slots as the lane with the most hits in that step
 * needs, and a lane that has no hit for a slot gives it a stiffness of zero.
 */
import {
  add,
  addProduct,
  all,
  clamp,
  div,
  dot,
  getLane,
  half,
  LANES,
  magnitude,
  mul,
  setLane,
  squaredLength,
  sub,
} from "../arithmetic";
import { Course } from "../course";
import { allocate, Records } from "../records";
import { Bowl, Fan } from "../tables/spline";
import { CostToGo, Rule } from "./ddp";
import { HIT_GAP, Step, Trajectory } from "./trajectory";

/** Room for a beam node's window, the longest leg, and a loop. */
export const MAX_WINDOW_STEPS = 32;
export const MAX_WINDOW_HITS = 20;
/** About the curvature of the cost in one angle. */
const FIRST_DAMPING = 0.2;

@unmanaged
class Slot {
  /** The time within the step. */
  s: v128 = all(0);
  gateX: v128 = all(0);
  gateY: v128 = all(0);
  stiffness: v128 = all(0);
  /** 1 for a lane's last hit, and otherwise 0. */
  isLast: v128 = all(0);
  trialS: v128 = all(0);
}

/** What each lane's iteration carries over to the next, and what it reports. */
@unmanaged
class Control {
  damping: v128 = all(0);
  stride: v128 = all(0);
  promise: v128 = all(0);
}

export class BatchSolver {
  /** Each lane's own trajectory. Its hits are always current, and its steps are so after `readSteps`. */
  readonly trajectories: StaticArray<Trajectory> = new StaticArray<Trajectory>(LANES);
  /** A bit for each lane that is being solved. */
  busyLanes: i32 = 0;
  private readonly steps: Records<Step<v128>> = new Records<Step<v128>>(MAX_WINDOW_STEPS + 1);
  private readonly trial: Records<Step<v128>> = new Records<Step<v128>>(MAX_WINDOW_STEPS + 1);
  private readonly angleRules: Records<Rule<v128>> = new Records<Rule<v128>>(MAX_WINDOW_STEPS);
  /** Slot j of step i has the index j × MAX_WINDOW_STEPS + i. */
  private readonly slots: Records<Slot> = new Records<Slot>(MAX_WINDOW_STEPS * MAX_WINDOW_HITS);
  private readonly timeRules: Records<Rule<v128>> = new Records<Rule<v128>>(MAX_WINDOW_STEPS * MAX_WINDOW_HITS);
  /** For each step, the index after its last slot. */
  private readonly slotEnds: StaticArray<i32> = new StaticArray<i32>(MAX_WINDOW_STEPS);
  private readonly slotOfHit: StaticArray<i32> = new StaticArray<i32>(LANES * MAX_WINDOW_HITS);
  private numSteps: i32 = 0;
  private readonly exits: Fan = allocate<Fan>();
  private readonly control: Control = allocate<Control>();
  private readonly costToGo: CostToGo<v128> = allocate<CostToGo<v128>>();

  constructor(private readonly course: Course) {
    for (let lane = 0; lane < LANES; lane++)
      this.trajectories[lane] = new Trajectory(course, MAX_WINDOW_STEPS, MAX_WINDOW_HITS);
    this.control.damping = all(1);
  }

  /** Starts to solve a lane's trajectory. */
  load(lane: i32): void {
    const trajectory = this.trajectories[lane];
    for (let i = 0; i <= trajectory.numSteps; i++) {
      const from = trajectory.steps.at(i);
      const to = this.steps.at(i);
      setLane(to, offsetof<Step<v128>>("px"), lane, from.px);
      setLane(to, offsetof<Step<v128>>("py"), lane, from.py);
      setLane(to, offsetof<Step<v128>>("vx"), lane, from.vx);
      setLane(to, offsetof<Step<v128>>("vy"), lane, from.vy);
      setLane(to, offsetof<Step<v128>>("ax"), lane, from.ax);
      setLane(to, offsetof<Step<v128>>("ay"), lane, from.ay);
    }
    setLane(this.control, offsetof<Control>("damping"), lane, FIRST_DAMPING);
    setLane(this.control, offsetof<Control>("stride"), lane, 1);
    this.busyLanes |= 1 << lane;
  }

  setExit(lane: i32, exit: Bowl): void {
    setLane(this.exits, offsetof<Fan>("q"), lane, exit.q);
    setLane(this.exits, offsetof<Fan>("mx"), lane, exit.mx);
    setLane(this.exits, offsetof<Fan>("my"), lane, exit.my);
  }

  /** Copies a lane's steps back to its trajectory, up to that of the last hit, and locates the hits. */
  readSteps(lane: i32): void {
    const trajectory = this.trajectories[lane];
    trajectory.numSteps = 0;
    for (let i = 0; i <= <i32>trajectory.lastHit().time; i++) {
      const step = this.steps.at(i);
      const ax = getLane(step, offsetof<Step<v128>>("ax"), lane);
      trajectory.addStep(ax, getLane(step, offsetof<Step<v128>>("ay"), lane));
    }
    for (let k = 0; k < trajectory.numHits; k++) trajectory.locate(trajectory.hits.at(k));
  }

  /** The fall in cost that a lane's last iteration promised. */
  getPromise(lane: i32): f32 {
    return getLane(this.control, offsetof<Control>("promise"), lane);
  }

  /** Takes one Newton step in every busy lane. A lane whose cost would rise stays as it is, and is more careful next time. */
  iterate(): void {
    const control = this.control;
    this.placeHits();
    const cost = this.sweep();
    this.rollOut();
    const trialCost = this.settleHits();
    const isBetter = f32x4.lt(trialCost, cost);
    this.acceptTrial(isBetter);
    const relief = v128.bitselect(all(0.4), all(1), f32x4.eq(control.stride, all(1)));
    control.damping = clamp(mul(control.damping, v128.bitselect(relief, all(2.5), isBetter)), all(1e-3), all(1e3));
    control.stride = clamp(mul(control.stride, v128.bitselect(all(3), all(0.4), isBetter)), all(0.01), all(1));
  }

  private placeHits(): void {
    for (let i = 0; i < this.numSteps; i++) {
      for (let index = i; index < this.slotEnds[i]; index += MAX_WINDOW_STEPS) {
        this.slots.at(index).stiffness = all(0);
        this.slots.at(index).isLast = all(0);
        this.slots.at(index).s = all(0);
      }
      this.slotEnds[i] = 0;
    }
    let numSteps = 0;
    for (let lanes = this.busyLanes; lanes; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const trajectory = this.trajectories[lane];
      let step = -1;
      let index = 0;
      for (let k = 0; k < trajectory.numHits; k++) {
        const hit = trajectory.hits.at(k);
        const hitStep = <i32>hit.time;
        index = select(index + MAX_WINDOW_STEPS, hitStep, hitStep === step);
        step = hitStep;
        this.slotEnds[step] = max(this.slotEnds[step], index + 1);
        this.slotOfHit[lane * MAX_WINDOW_HITS + k] = index;
        const slot = this.slots.at(index);
        const gate = this.course.gates.at(<i32>hit.gate);
        setLane(slot, offsetof<Slot>("s"), lane, hit.time - step);
        setLane(slot, offsetof<Slot>("gateX"), lane, gate.x);
        setLane(slot, offsetof<Slot>("gateY"), lane, gate.y);
        setLane(slot, offsetof<Slot>("stiffness"), lane, hit.stiffness);
      }
      setLane(this.slots.at(index), offsetof<Slot>("isLast"), lane, 1);
      // The last hit may move into the next step, where its thrust goes on.
      const last = this.steps.at(step);
      const next = this.steps.at(step + 1);
      setLane(next, offsetof<Step<v128>>("ax"), lane, getLane(last, offsetof<Step<v128>>("ax"), lane));
      setLane(next, offsetof<Step<v128>>("ay"), lane, getLane(last, offsetof<Step<v128>>("ay"), lane));
      numSteps = max(numSteps, step + 1);
    }
    this.numSteps = numSteps;
  }

  /** Sets every rule, and returns the cost. */
  private sweep(): v128 {
    const costToGo = this.costToGo;
    const exits = this.exits;
    const damping = this.control.damping;
    let doubledCost = all(0);
    costToGo.clear();
    for (let i = this.numSteps - 1; i >= 0; i--) {
      const step = this.steps.at(i);
      const ax = step.ax;
      const ay = step.ay;
      costToGo.stepBack(ax, ay);
      for (let index = i, end = this.slotEnds[i]; index < end; index += MAX_WINDOW_STEPS) {
        const slot = this.slots.at(index);
        const s = slot.s;
        const ux = addProduct(step.vx, ax, s);
        const uy = addProduct(step.vy, ay, s);
        const ex = addProduct(sub(step.px, slot.gateX), add(step.vx, ux), half(s));
        const ey = addProduct(sub(step.py, slot.gateY), add(step.vy, uy), half(s));
        doubledCost = addProduct(doubledCost, slot.stiffness, squaredLength(ex, ey));
        costToGo.addHit(s, ax, ay, ux, uy, mul(slot.stiffness, ex), mul(slot.stiffness, ey), slot.stiffness);
        if (v128.any_true(slot.isLast)) {
          const q = mul(slot.isLast, add(exits.q, exits.q));
          const dx = sub(ux, exits.mx);
          const dy = sub(uy, exits.my);
          const time = mul(slot.isLast, add(s, all(<f32>i)));
          doubledCost = addProduct(add(doubledCost, add(time, time)), q, squaredLength(dx, dy));
          costToGo.addVelocityCost(s, ax, ay, mul(q, dx), mul(q, dy), q);
          costToGo.time = add(costToGo.time, slot.isLast);
        }
        costToGo.eliminateTime(this.timeRules.at(index), damping);
      }
      costToGo.eliminateAngle(this.angleRules.at(i), damping);
    }
    this.control.promise = half(costToGo.promise);
    return half(doubledCost);
  }

  /** Flies the trial by the rules of the last sweep. */
  private rollOut(): void {
    const stride = this.control.stride;
    const numSteps = this.numSteps;
    this.trial.at(0).copyState(this.steps.at(0));
    for (let i = 0; i < numSteps; i++) {
      const was = this.steps.at(i);
      const now = this.trial.at(i);
      const px = sub(now.px, was.px);
      const py = sub(now.py, was.py);
      const vx = sub(now.vx, was.vx);
      const vy = sub(now.vy, was.vy);
      const turn = this.angleRules.at(i).apply(stride, px, py, vx, vy);
      now.turnFrom(was, turn);
      now.advance(this.trial.at(i + 1));
      for (let index = i, end = this.slotEnds[i]; index < end; index += MAX_WINDOW_STEPS) {
        const rule = this.timeRules.at(index);
        const delay = addProduct(rule.apply(stride, px, py, vx, vy), rule.angle, turn);
        this.slots.at(index).trialS = add(this.slots.at(index).s, clamp(delay, all(-0.69), all(0.69)));
      }
    }
    this.trial.at(numSteps).ax = this.steps.at(numSteps).ax;
    this.trial.at(numSteps).ay = this.steps.at(numSteps).ay;
  }

  /**
   * Takes one more Newton step on each trial hit's time alone, which removes the miss along the track that the linear rule
   * left. Returns the trial's cost. A hit may have moved into the step before or after its own.
   */
  private settleHits(): v128 {
    const exits = this.exits;
    let cost = all(0);
    for (let i = 0; i < this.numSteps; i++) {
      const step = this.trial.at(i);
      const before = this.trial.at(max(i - 1, 0));
      const after = this.trial.at(i + 1);
      for (let index = i, end = this.slotEnds[i]; index < end; index += MAX_WINDOW_STEPS) {
        const slot = this.slots.at(index);
        const q = mul(slot.isLast, exits.q);
        let s = slot.trialS;
        // The hit is measured from the nearer end of its own step, under the thrust on its side of that end.
        const isEarly = f32x4.lt(s, all(0));
        const isLate = f32x4.gt(s, all(1));
        const ax = v128.bitselect(before.ax, v128.bitselect(after.ax, step.ax, isLate), isEarly);
        const ay = v128.bitselect(before.ay, v128.bitselect(after.ay, step.ay, isLate), isEarly);
        let ux = all(0);
        let uy = all(0);
        let ex = all(0);
        let ey = all(0);
        for (let pass = 0; ; pass++) {
          const early = f32x4.pmin(s, all(0));
          const late = f32x4.pmax(sub(s, all(1)), all(0));
          const kinkX = dot(sub(before.ax, step.ax), sub(after.ax, step.ax), early, late);
          const kinkY = dot(sub(before.ay, step.ay), sub(after.ay, step.ay), early, late);
          const outside = half(add(early, late));
          ux = addProduct(step.vx, step.ax, s);
          uy = addProduct(step.vy, step.ay, s);
          ex = add(sub(step.px, slot.gateX), dot(add(step.vx, ux), kinkX, half(s), outside));
          ey = add(sub(step.py, slot.gateY), dot(add(step.vy, uy), kinkY, half(s), outside));
          ux = add(ux, kinkX);
          uy = add(uy, kinkY);
          if (pass === 1) break;
          const exitSlope = mul(add(q, q), dot(sub(ux, exits.mx), sub(uy, exits.my), ax, ay));
          const slope = addProduct(add(slot.isLast, exitSlope), slot.stiffness, dot(ex, ey, ux, uy));
          const curvature = add(squaredLength(ux, uy), magnitude(dot(ex, ey, ax, ay)));
          s = sub(s, clamp(div(slope, addProduct(all(1), slot.stiffness, curvature)), all(-0.3), all(0.3)));
        }
        slot.trialS = s;
        cost = addProduct(cost, half(slot.stiffness), squaredLength(ex, ey));
        cost = add(cost, dot(slot.isLast, q, add(s, all(<f32>i)), squaredLength(sub(ux, exits.mx), sub(uy, exits.my))));
      }
    }
    return cost;
  }

  private acceptTrial(isBetter: v128): void {
    for (let i = 0; i <= this.numSteps; i++) {
      const step = this.steps.at(i);
      const trial = this.trial.at(i);
      step.px = v128.bitselect(trial.px, step.px, isBetter);
      step.py = v128.bitselect(trial.py, step.py, isBetter);
      step.vx = v128.bitselect(trial.vx, step.vx, isBetter);
      step.vy = v128.bitselect(trial.vy, step.vy, isBetter);
      step.ax = v128.bitselect(trial.ax, step.ax, isBetter);
      step.ay = v128.bitselect(trial.ay, step.ay, isBetter);
    }
    for (let lanes = this.busyLanes & i32x4.bitmask(isBetter); lanes; lanes &= lanes - 1) {
      const lane = ctz(lanes);
      const trajectory = this.trajectories[lane];
      let earliest = HIT_GAP;
      for (let k = 0; k < trajectory.numHits; k++) {
        const index = this.slotOfHit[lane * MAX_WINDOW_HITS + k];
        const time = <f64>(index % MAX_WINDOW_STEPS) + getLane(this.slots.at(index), offsetof<Slot>("trialS"), lane);
        earliest = clamp<f64>(time, earliest, MAX_WINDOW_STEPS - 1);
        trajectory.hits.at(k).time = earliest;
        earliest += HIT_GAP;
      }
    }
  }
}
