/**
 * Makes one hit of a whole route as early as possible, in double precision, by an augmented Lagrangian method around DDP.
 *
 * Every hit has the constraint |e| ≤ r, and may have t ≤ due. With multipliers λ and μ and a stiffness ρ, it costs
 *
 *     ρ/2 dist²(e + λ/ρ, disc) - |λ|²/2ρ + (max(0, μ + ρ (t - due))² - μ²) / 2ρ
 *
 * Each round minimises the total by Newton's method, and then sets each multiplier to the slope of its term. A hit whose
 * violation does not fall fast enough gets stiffer. The total is a lower bound on the hit's time, so a round can tell
 * early that a wanted step is out of reach.
 *
 * With no objective, the same method only mends the misses. That is ten times as quick, and cannot slip into a shortcut
 * between two close discs, as the pull on the time can make it do.
 */
import { clamp, dot, squaredLength } from "../arithmetic";
import { Course } from "../course";
import { getParameter, isTimeUp, MAX_HITS, MAX_STEPS } from "../host";
import { allocate, Records } from "../records";
import { CostToGo, Rule } from "./ddp";
import { HIT_GAP, Hit, Step, Trajectory } from "./trajectory";

/** Hits aim this share of the radius inside their disc, and a solution may violate a constraint by as much. */
const INSET = 1e-4;
/** Due hits aim this long before their step ends. */
const DUE_INSET = 2e-5;
/** In place of a hit's index: the route only has to pass through its gates. */
export const NO_OBJECTIVE = -1;
/** Without an objective, a cost above this means that some gate is out of reach. */
const MOST_STRAIN = 5.0;
/** A hit starts with at least this stiffness over its distance from the nearest gate, since two close gates are a short lever. */
const LEVERAGE = 500.0;
const MAX_ROUNDS = 30;
const MAX_ITERATIONS = 30;
const STIFFEST = 1e7;
/** Inside its disc a hit has no curvature. This share of ρ keeps the Newton step from leaving the disc by far. */
const LEAST_CURVATURE = 0.05;
/** Keeps the feedback gentle while it closes a gap, which is far larger than a Newton step. */
const JOIN_DAMPING = 50.0;
/** The first stage of closing a gap takes this much off it. A stage that raises the cost by `LOST_TRACK` was too long. */
const FIRST_CLOSING = 0.03;
const LOST_TRACK = 1000.0;
const MAX_STAGES = 20;

export class ExactSolver {
  private readonly trial: Trajectory;
  private readonly costToGo: CostToGo<f64> = allocate<CostToGo<f64>>();
  private readonly angleRules: Records<Rule<f64>> = new Records<Rule<f64>>(MAX_STEPS);
  private readonly timeRules: Records<Rule<f64>> = new Records<Rule<f64>>(MAX_HITS);
  private readonly violations: StaticArray<f64> = new StaticArray<f64>(MAX_HITS);
  /** For each step, how far it ends from where the next one starts, and the share of that which is still open. */
  private readonly gaps: Records<Step<f64>> = new Records<Step<f64>>(MAX_STEPS);
  private gapShare: f64 = 0;
  private firstStep: i32 = 0;
  private firstHit: i32 = 0;
  private objective: i32 = 0;
  private damping: f64 = 0;

  constructor(
    course: Course,
    private readonly route: Trajectory,
  ) {
    this.trial = new Trajectory(course, MAX_STEPS, MAX_HITS);
  }

  /**
   * Changes the route from `firstStep` on, so that hit `objective` comes as early as it can. The route's states may jump
   * where two routes were joined. Returns false if no solution was found, or none with that hit before `limit`.
   */
  solve(firstStep: i32, objective: i32, limit: f64): bool {
    const route = this.route;
    const isMending = objective === NO_OBJECTIVE;
    this.prepare(firstStep, objective);
    if (!this.closeGaps()) return false;

    let tolerance = 1e-4;
    for (let round = 0; round < MAX_ROUNDS && !isTimeUp(); round++) {
      const cost = this.descend(tolerance, MAX_ITERATIONS);
      const mostCost = isMending ? MOST_STRAIN : limit + 30 * tolerance;
      if (!(cost < mostCost)) return false;
      const violation = this.updateMultipliers();
      if (violation < 1 && isMending) return route.lastHit().time < limit;
      if (violation < 1 && round > 0) return route.hits.at(objective).time < limit;
      tolerance = max(tolerance * 0.2, 1e-8);
    }
    return false;
  }

  /** Sets the part of the route that may change, and the first stiffness of its hits. */
  private prepare(firstStep: i32, objective: i32): void {
    const route = this.route;
    route.padTo(min(<i32>route.lastHit().time + 2, MAX_STEPS));
    this.firstStep = firstStep;
    this.objective = objective;
    this.damping = 0.05;
    this.firstHit = 0;
    while (route.hits.at(this.firstHit).time < firstStep) this.firstHit++;
    const softest = getParameter("exactStiffness");
    const share = getParameter("exactShare");
    for (let k = this.firstHit; k < route.numHits; k++) {
      const hit = route.hits.at(k);
      const tension = max(hit.tension, route.measureTension(hit));
      hit.stiffness = max(max(softest, LEVERAGE / route.measureSpacing(k)), share * tension);
      if (hit.due === 0) hit.dueForce = 0;
      if (objective === NO_OBJECTIVE) hit.forceX = hit.forceY = 0;
      this.violations[k] = Infinity;
    }
    this.trial.numSteps = route.numSteps;
    this.trial.numHits = route.numHits;
  }

  /** Takes the jumps out of the route in stages, and lets the whole route adapt after each. Returns false if it lost track. */
  private closeGaps(): bool {
    let widest: f64 = 0;
    for (let i = this.firstStep; i < this.route.numSteps; i++) {
      const gap = this.gaps.at(i);
      this.route.steps.at(i).advance(gap);
      gap.addState(this.route.steps.at(i + 1), -1);
      widest = max(widest, squaredLength(gap.px, gap.py) + squaredLength(gap.vx, gap.vy));
    }
    let open = 1.0;
    let stride = min(1, FIRST_CLOSING / sqrt(widest));
    let cost = this.measureCost();
    for (let stage = 0; stage < MAX_STAGES; stage++) {
      this.sweep(JOIN_DAMPING, true);
      this.gapShare = max(0, open - stride);
      if (!(this.rollOut(0) < cost + LOST_TRACK)) {
        stride = 0.4 * min(stride, open);
        continue;
      }
      this.acceptTrial();
      open = this.gapShare;
      if (open === 0) return true;
      cost = this.descend(1e-2, 4);
      stride *= 1.5;
    }
    return false;
  }

  /** The augmented Lagrangian of the route. */
  private measureCost(): f64 {
    let cost: f64 = 0;
    for (let k = this.firstHit; k < this.route.numHits; k++) cost += this.measureHit(this.route, k);
    return cost;
  }

  /**
   * Sets every rule, and returns the fall in cost that the rules promise. With `isTracking` the rules only hold the hits
   * where they are. Newton's own rules would do that unstably wherever the cost is not convex.
   */
  private sweep(damping: f64, isTracking: bool): f64 {
    const route = this.route;
    const costToGo = this.costToGo;
    costToGo.clear();
    let k = route.numHits - 1;
    for (let i = route.numSteps - 1; i >= this.firstStep; i--) {
      const step = route.steps.at(i);
      costToGo.stepBack(step.ax, step.ay);
      for (; k >= this.firstHit && (route.hits.at(k).time >= i || i === this.firstStep); k--) {
        const hit = route.hits.at(k);
        route.locate(hit);
        const s = hit.time - i;
        const rho = hit.stiffness;
        if (isTracking) {
          costToGo.addHit(s, step.ax, step.ay, hit.vx, hit.vy, 0, 0, rho);
          costToGo.eliminateTime(this.timeRules.at(k), damping);
          continue;
        }
        const zx = shiftX(hit);
        const zy = shiftY(hit);
        const pull = this.measurePull(hit);
        costToGo.addHit(s, step.ax, step.ay, hit.vx, hit.vy, pull * zx, pull * zy, max(pull, LEAST_CURVATURE * rho));
        if (pull > 0)
          costToGo.addCurvature(s, step.ax, step.ay, hit.vx, hit.vy, zx, zy, (rho - pull) / squaredLength(zx, zy));
        const push = measurePush(hit);
        costToGo.addTimeCost(push + (k === this.objective ? 1 : 0), push > 0 ? rho : 0);
        costToGo.eliminateTime(this.timeRules.at(k), damping);
      }
      costToGo.eliminateAngle(this.angleRules.at(i), damping);
    }
    return 0.5 * costToGo.promise;
  }

  /** Flies the trial by the rules of the last sweep, taking `stride` of each shift, and returns its cost. */
  private rollOut(stride: f64): f64 {
    const route = this.route;
    const trial = this.trial;
    trial.steps.at(this.firstStep).copyState(route.steps.at(this.firstStep));
    trial.hits.copy(route.hits, this.firstHit, route.numHits - this.firstHit);
    let k = this.firstHit;
    for (let i = this.firstStep; i < route.numSteps; i++) {
      const was = route.steps.at(i);
      const now = trial.steps.at(i);
      const px = now.px - was.px;
      const py = now.py - was.py;
      const vx = now.vx - was.vx;
      const vy = now.vy - was.vy;
      const turn = this.angleRules.at(i).apply(stride, px, py, vx, vy);
      now.turnFrom(was, turn);
      now.advance(trial.steps.at(i + 1));
      if (this.gapShare > 0) trial.steps.at(i + 1).addState(this.gaps.at(i), -this.gapShare);
      for (; k < route.numHits && route.findStep(route.hits.at(k)) <= i; k++) {
        const rule = this.timeRules.at(k);
        trial.hits.at(k).time += clamp<f64>(rule.apply(stride, px, py, vx, vy) + rule.angle * turn, -1, 1);
      }
    }

    let cost: f64 = 0;
    let earliest = this.firstStep + HIT_GAP;
    for (k = this.firstHit; k < route.numHits; k++) {
      cost += this.settleHit(k, earliest);
      earliest = trial.hits.at(k).time + HIT_GAP;
    }
    return cost;
  }

  /** Takes damped Newton steps until one promises less than `tolerance`, and returns the cost. */
  private descend(tolerance: f64, maxIterations: i32): f64 {
    let cost = this.measureCost();
    for (let i = 0; i < maxIterations; i++) {
      const promise = this.sweep(this.damping, false);
      let stride: f64 = 1;
      let trialCost = this.rollOut(stride);
      while (!(trialCost < cost) && stride > 0.1 && promise > tolerance) {
        stride *= 0.35;
        trialCost = this.rollOut(stride);
      }
      if (trialCost < cost) {
        this.acceptTrial();
        cost = trialCost;
        this.damping = max(1e-4, this.damping * (stride === 1 ? 0.4 : 2));
      } else if (promise > tolerance) {
        this.damping = this.damping * 6 + 0.05;
      }
      if (!(promise > tolerance)) break;
    }
    return cost;
  }

  private acceptTrial(): void {
    const route = this.route;
    route.steps.copy(this.trial.steps, this.firstStep, route.numSteps + 1 - this.firstStep);
    route.hits.copy(this.trial.hits, this.firstHit, route.numHits - this.firstHit);
  }

  /** Takes one more Newton step on a trial hit's time alone, if that helps, and returns the hit's cost. */
  private settleHit(k: i32, earliest: f64): f64 {
    const hit = this.trial.hits.at(k);
    // Written so that a time that is not a number becomes the earliest one.
    const time = hit.time > earliest ? min(hit.time, <f64>this.trial.numSteps + 2) : earliest;
    hit.time = time;
    const cost = this.measureHit(this.trial, k);

    const push = measurePush(hit);
    const discSlope = this.measurePull(hit) * dot(shiftX(hit), shiftY(hit), hit.vx, hit.vy);
    const slope = discSlope + push + (k === this.objective ? 1 : 0);
    const curvature = hit.stiffness * (squaredLength(hit.vx, hit.vy) + (push > 0 ? 1 : 0)) + 1;
    hit.time = max(earliest, time - clamp<f64>(slope / curvature, -0.3, 0.3));
    const settledCost = this.measureHit(this.trial, k);
    if (settledCost < cost) return settledCost;
    hit.time = time;
    return cost;
  }

  @inline
  private measureHit(trajectory: Trajectory, k: i32): f64 {
    const hit = trajectory.hits.at(k);
    trajectory.locate(hit);
    const rho = hit.stiffness;
    const force = sqrt(squaredLength(rho * hit.ex + hit.forceX, rho * hit.ey + hit.forceY)) - rho * this.getAim(hit);
    const terms = squaredLength(max(0, force), measurePush(hit)) - squaredLength(hit.forceX, hit.forceY);
    return (terms - hit.dueForce * hit.dueForce) / (2 * rho) + (k === this.objective ? hit.time : 0);
  }

  /** Returns the worst violation of a constraint, as a multiple of what is allowed. */
  private updateMultipliers(): f64 {
    const route = this.route;
    let worst: f64 = 0;
    for (let k = this.firstHit; k < route.numHits; k++) {
      const hit = route.hits.at(k);
      route.locate(hit);
      const pull = this.measurePull(hit);
      hit.forceX = pull * shiftX(hit);
      hit.forceY = pull * shiftY(hit);
      hit.dueForce = measurePush(hit);
      // A due step takes the force off other hits, which then says nothing of how tight their gates are.
      if (route.lastHit().due === 0 && this.objective !== NO_OBJECTIVE) hit.tension = route.measureTension(hit);

      const lateness = hit.due > 0 ? (hit.time - hit.due) / DUE_INSET + 1 : 0;
      const violation = max((hit.miss() - this.getAim(hit)) / (INSET * route.getRadius(hit)), lateness);
      if (violation > 1 && violation > this.violations[k] / 4) hit.stiffness = min(3 * hit.stiffness, STIFFEST);
      this.violations[k] = max(violation, 4);
      worst = max(worst, violation);
    }
    return worst;
  }

  /** The slope of the disc's term is this many times the shifted offset. */
  @inline
  private measurePull(hit: Hit): f64 {
    return hit.stiffness * max(0, 1 - this.getAim(hit) / sqrt(squaredLength(shiftX(hit), shiftY(hit))));
  }

  @inline
  private getAim(hit: Hit): f64 {
    return (1 - INSET) * this.route.getRadius(hit);
  }
}

/** A hit's offset from its gate, shifted by its multiplier: e + λ/ρ. */
function shiftX(hit: Hit): f64 {
  return hit.ex + hit.forceX / hit.stiffness;
}

function shiftY(hit: Hit): f64 {
  return hit.ey + hit.forceY / hit.stiffness;
}

/** The slope of the term that holds a hit to its due step. */
function measurePush(hit: Hit): f64 {
  return hit.due > 0 ? max(0, hit.dueForce + hit.stiffness * (hit.time - hit.due + DUE_INSET)) : 0;
}
