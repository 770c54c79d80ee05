/**
 * Solves moves with real steps, four at a time, and makes a node of each.
 *
 * A move is solved in rounds. Each round takes Newton steps until they promise little. It then chooses the exit again for
 * the velocity that was reached, and scales each hit's stiffness ρ so that its miss |e| comes to the radius r. Misses
 * need not be exact: moving a hit onto the edge of its disc costs ρ |e| (|e| - r) to first order, and that correction is
 * added to the node's value.
 *
 * The misses of close hits can hide a turn that no thrust could make. Such nodes would look best, push all others out of the
 * beam, and then die. So the second-order error of all misses together is limited too.
 *
 * The miss of a lone hit falls in proportion to its stiffness. Two close hits act as a short lever on the heading, and yield
 * far more slowly. Since 1/|e| is about linear in ρ, the secant through the last two rounds finds their stiffness.
 */
import { clamp, LANES } from "../arithmetic";
import { Course } from "../course";
import { getParameter } from "../host";
import { BatchSolver, MAX_WINDOW_HITS } from "../optimiser/batch-solver";
import { isWaived, Trajectory, WAIVED_STIFFNESS } from "../optimiser/trajectory";
import { allocate, Records } from "../records";
import { Bowl } from "../tables/spline";
import { BeamNode } from "./beam-node";
import { FirstGuess } from "./first-guess";
import { Move, MoveEstimator } from "./move-estimator";

/** Most rounds take under five iterations. */
const MAX_ITERATIONS = 14;
/** A move that still misses a gate after this many rounds is out of reach. */
const MAX_ROUNDS = 8;
const SOFTEST = 8.0;
/** Beyond this stiffness, single precision no longer gives a usable direction. */
const STIFFEST = 1e5;
/** A hit this near the start of a window can hardly be moved, so it keeps its stiffness unless it misses by this many radii. */
const FROZEN_TIME = 1.5;
const STUCK_MISS = 1.3;
/** At a usual speed, the mass flies about half a radius in this time. */
const SIMULTANEOUS_STEPS = 0.002;
/** The secant never takes a hit to yield less than this share of what a lone hit would. */
const LEAST_YIELD = 0.1;
/** A stiff hit that lies inside its disc would promise whole steps to first order, which it can never deliver. */
const MOST_GAIN = 0.05;
/** A point that is given up costs a little more than the steps that a point usually takes. */
const WAIVED_POINT_COST = 2.5;

export const SOLVING = 0;
const SOLVED = 1;
export const FAILED = 2;

@unmanaged
class Job {
  move!: Move;
  iterations: i32 = 0;
  rounds: i32 = 0;
  exitDuration: f32 = 0;
  value: f32 = 0;
}

/** A hit as the previous round left it. */
@unmanaged
class Sample {
  stiffness: f64 = 0;
  miss: f64 = 0;
}

export class MoveSolver {
  readonly batch: BatchSolver;
  private readonly firstGuess: FirstGuess;
  private readonly jobs: Records<Job> = new Records<Job>(LANES);
  private readonly exits: Records<Bowl> = new Records<Bowl>(LANES);
  private readonly samples: Records<Sample> = new Records<Sample>(LANES * MAX_WINDOW_HITS);
  private readonly newExit: Bowl = allocate<Bowl>();
  private tolerance: f32 = 0;
  private firstTolerance: f32 = 0;
  private missTolerance: f64 = 0;
  private graze: f64 = 0;
  private gapTolerance: f64 = 0;

  constructor(
    private readonly course: Course,
    private readonly estimator: MoveEstimator,
  ) {
    this.batch = new BatchSolver(course);
    this.firstGuess = new FirstGuess(course);
  }

  reset(): void {
    this.batch.busyLanes = 0;
    this.tolerance = <f32>getParameter("tolerance");
    this.firstTolerance = <f32>getParameter("firstTolerance");
    this.missTolerance = getParameter("missTolerance");
    this.graze = getParameter("graze");
    this.gapTolerance = getParameter("gapTolerance");
  }

  hasFreeLane(): bool {
    return this.batch.busyLanes !== (1 << LANES) - 1;
  }

  getMove(lane: i32): Move {
    return this.jobs.at(lane).move;
  }

  /** The value of a lane's move when it was last checked. */
  getValue(lane: i32): f32 {
    return this.jobs.at(lane).value;
  }

  /** Starts a move in a free lane. With `hasHit`, the node's window has the move's hit already. Returns false if it does not fit. */
  start(move: Move, hasHit: bool): bool {
    const lane = ctz(~this.batch.busyLanes);
    const trajectory = this.batch.trajectories[lane];
    move.node.unpack(trajectory);
    if (!hasHit && !this.firstGuess.extend(trajectory, move.node.next, move.duration, move.vx, move.vy, move.attempts))
      return false;
    for (let k = 0; k < trajectory.numHits; k++) this.getSample(lane, k).stiffness = Infinity;
    const job = this.jobs.at(lane);
    job.move = move;
    job.iterations = 0;
    job.rounds = 0;
    this.estimator.chooseExit(move, move.vx, move.vy, this.exits.at(lane));
    this.batch.setExit(lane, this.exits.at(lane));
    this.batch.load(lane);
    return true;
  }

  /**
   * Call this for each busy lane after an iteration of the batch. A move whose value passes `limit` fails. With `mayWaive`, a
   * move that cannot reach all its gates goes on without an optional one.
   */
  check(lane: i32, limit: f32, mayWaive: bool): i32 {
    const job = this.jobs.at(lane);
    const promise = this.batch.getPromise(lane);
    const tolerance = job.rounds === 0 ? this.firstTolerance : this.tolerance;
    if (promise > tolerance && ++job.iterations < MAX_ITERATIONS) return SOLVING;

    const trajectory = this.batch.trajectories[lane];
    const parent = job.move.node;
    const exit = this.exits.at(lane);
    this.batch.readSteps(lane);
    const last = trajectory.lastHit();
    job.exitDuration = this.estimator.chooseExit(job.move, <f32>last.vx, <f32>last.vy, this.newExit);
    const exitGain = exit.at(last.vx, last.vy) - this.newExit.at(last.vx, last.vy);
    exit.copy(this.newExit);
    let value = <f64>parent.numFrozenSteps + parent.frozenCorrection + last.time + exit.at(last.vx, last.vy);
    for (let k = 0; k < trajectory.numHits; k++) value += measureCorrection(trajectory, k);
    job.value = <f32>value;

    const isOnTarget = this.isOnTarget(trajectory, parent);
    const isSettled = promise < this.tolerance && exitGain < this.tolerance;
    if (++job.rounds === MAX_ROUNDS && !isOnTarget && mayWaive && this.waiveHit(trajectory)) job.rounds = 1;
    const isLastRound = job.rounds === MAX_ROUNDS;
    const isTooSlow = !(value < limit);
    if (isTooSlow || isLastRound || (isOnTarget && isSettled)) {
      this.batch.busyLanes &= ~(1 << lane);
      return isOnTarget && !isTooSlow ? SOLVED : FAILED;
    }
    for (let k = 0; k < trajectory.numHits; k++) {
      const hit = trajectory.hits.at(k);
      const stiffness = this.tuneStiffness(lane, k);
      this.getSample(lane, k).stiffness = hit.stiffness;
      this.getSample(lane, k).miss = hit.miss();
      hit.stiffness = stiffness;
    }
    this.batch.setExit(lane, exit);
    job.iterations = 0;
    return SOLVING;
  }

  /** Makes `child` the node that a solved lane leads to. */
  finish(lane: i32, child: BeamNode): void {
    const job = this.jobs.at(lane);
    const parent = job.move.node;
    const trajectory = this.batch.trajectories[lane];
    child.inherit(parent);
    for (let i = 0; i < trajectory.numSteps; i++) child.addStep(trajectory.steps.at(i).ax, trajectory.steps.at(i).ay);
    for (let k = 0; k < trajectory.numHits; k++) {
      const hit = trajectory.hits.at(k);
      child.addHit(<i32>hit.gate, hit.time, this.tuneStiffness(lane, k), measureCorrection(trajectory, k));
    }
    child.previous = job.move.last;
    child.last = parent.next;
    child.next = job.move.after;
    child.entry = job.move.entry;
    child.duration = job.exitDuration;
    child.value = job.value;

    // At the optimum the slopes of the cost so far and of the cost to go cancel, which places the centre of the former.
    const last = trajectory.lastHit();
    const exit = this.exits.at(lane);
    const legTime = <f32>(last.time - (trajectory.numHits > 1 ? trajectory.hits.at(trajectory.numHits - 2).time : 0));
    const spread: f32 = 4 * parent.arrival.q * legTime + 3;
    const q = spread / ((spread + 1) * legTime);
    const dx = (exit.q / q) * (<f32>last.vx - exit.mx);
    const dy = (exit.q / q) * (<f32>last.vy - exit.my);
    const costSoFar = job.value - <f32>exit.at(last.vx, last.vy);
    child.arrival.set(costSoFar - q * (dx * dx + dy * dy), q, <f32>last.vx + dx, <f32>last.vy + dy);
  }

  private getSample(lane: i32, k: i32): Sample {
    return this.samples.at(lane * MAX_WINDOW_HITS + k);
  }

  /** Gives up the optional hit that pulls hardest. Returns false if there is none. */
  private waiveHit(trajectory: Trajectory): bool {
    let worst = -1;
    let mostForce: f64 = 0;
    for (let k = 0; k < trajectory.numHits; k++) {
      const hit = trajectory.hits.at(k);
      const force = hit.stiffness * hit.miss();
      if (<i32>hit.gate < this.course.numRequired || isWaived(hit) || force <= mostForce) continue;
      worst = k;
      mostForce = force;
    }
    if (worst >= 0) trajectory.hits.at(worst).stiffness = WAIVED_STIFFNESS;
    return worst >= 0;
  }

  /** A hit relaxes more slowly than it stiffens, or its stiffness would swing. */
  private tuneStiffness(lane: i32, k: i32): f64 {
    const trajectory = this.batch.trajectories[lane];
    const parent = this.jobs.at(lane).move.node;
    const hit = trajectory.hits.at(k);
    const ratio = hit.miss() / (this.graze * trajectory.getRadius(hit));
    if (isWaived(hit) || (ratio < STUCK_MISS && isNearlyFrozen(trajectory, k, parent))) return hit.stiffness;
    let gain: f64 = 1;
    const before = this.getSample(lane, k);
    if (ratio > 1 && hit.stiffness > 1.02 * before.stiffness) {
      const yielded = (1 - hit.miss() / before.miss) / (1 - before.stiffness / hit.stiffness);
      gain = max(gain, 1 / max(yielded, LEAST_YIELD));
    }
    return clamp<f64>(hit.stiffness * clamp<f64>(1 + gain * (ratio - 1), 0.6, 10), SOFTEST, STIFFEST);
  }

  /** Whether the misses are small enough for their corrections to hold. The newest two hits have later moves to settle in. */
  private isOnTarget(trajectory: Trajectory, parent: BeamNode): bool {
    let error: f64 = 0;
    for (let k = 0; k < trajectory.numHits; k++) {
      const hit = trajectory.hits.at(k);
      const excess = hit.miss() - trajectory.getRadius(hit);
      if (excess < 0 || isWaived(hit)) continue;
      if (isSimultaneous(trajectory, k - 1) || isSimultaneous(trajectory, k)) return false;
      const isStuck = isNearlyFrozen(trajectory, k, parent);
      const allowance = this.missTolerance * (k >= trajectory.numHits - 2 ? 5 : isStuck ? 2 : 1);
      if (!(excess < allowance * trajectory.getRadius(hit))) return false;
      if (!isStuck) error += hit.stiffness * excess * excess;
    }
    return error < this.gapTolerance;
  }
}

/**
 * Whether hit `k` and the next one come at the same moment. Where one of them also misses, the trajectory passes two close
 * gates in the wrong order, or passes between them. The miss may then be tiny, yet no small change removes it.
 */
function isSimultaneous(trajectory: Trajectory, k: i32): bool {
  return (
    k >= 0 &&
    k + 1 < trajectory.numHits &&
    trajectory.hits.at(k + 1).time - trajectory.hits.at(k).time < SIMULTANEOUS_STEPS
  );
}

function isNearlyFrozen(trajectory: Trajectory, k: i32, parent: BeamNode): bool {
  return parent.numFrozenSteps > 0 && trajectory.hits.at(k).time < FROZEN_TIME;
}

function measureCorrection(trajectory: Trajectory, k: i32): f64 {
  const hit = trajectory.hits.at(k);
  if (isWaived(hit)) return WAIVED_POINT_COST * trajectory.getPoints(hit);
  return max(-MOST_GAIN, hit.stiffness * hit.miss() * (hit.miss() - trajectory.getRadius(hit)));
}
