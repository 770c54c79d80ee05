/**
 * A node of the beam search: a trajectory up to some hit, and the gate that it heads for next.
 *
 * Only the last steps, the window, can still change. The steps before the window are frozen, and live in the history.
 */
import { MAX_WINDOW_HITS, MAX_WINDOW_STEPS } from "../optimiser/batch-solver";
import { Step, Trajectory } from "../optimiser/trajectory";
import { Bowl } from "../tables/spline";
import { History, NO_HISTORY, STEP } from "./history";

@unmanaged
class Thrust {
  ax: f32 = 0;
  ay: f32 = 0;
}

@unmanaged
class WindowHit {
  gate: i32 = 0;
  time: f32 = 0;
  stiffness: f32 = 0;
  /** What it would cost, to first order, to move the hit onto the edge of its disc. */
  correction: f32 = 0;
}

// A node's fields are followed in memory by its window's first state, its arrival bowl, its thrusts and its hits.
const START_OFFSET = 64;
const ARRIVAL_OFFSET = START_OFFSET + 48;
const THRUSTS_OFFSET = ARRIVAL_OFFSET + 16;
const HITS_OFFSET = THRUSTS_OFFSET + 8 * MAX_WINDOW_STEPS;
const NODE_BYTES = HITS_OFFSET + 16 * MAX_WINDOW_HITS;

@unmanaged
export class BeamNode {
  /** The latest gates, up to `next`, as a hash. Nodes are compared only with those that have the same. */
  recentGates: u64 = 0;
  history: i32 = 0;
  numFrozenSteps: i32 = 0;
  frozenCorrection: f32 = 0;
  numSteps: i32 = 0;
  numHits: i32 = 0;
  /** The gates of the last two hits, the gate after them, and about how long the leg to that gate takes. */
  previous: i32 = 0;
  last: i32 = 0;
  next: i32 = 0;
  duration: f32 = 0;
  /** The entry of the game tables for the state after `next`. */
  entry: i32 = 0;
  /** The time so far plus the cost to go. */
  value: f32 = 0;

  /** The cost so far, as a function of the velocity at the last hit. */
  get arrival(): Bowl {
    return changetype<Bowl>(changetype<usize>(this) + ARRIVAL_OFFSET);
  }

  private get start(): Step<f64> {
    return changetype<Step<f64>>(changetype<usize>(this) + START_OFFSET);
  }

  /** Becomes the node at rest at the origin. */
  clear(): void {
    memory.fill(changetype<usize>(this), 0, THRUSTS_OFFSET);
    this.history = NO_HISTORY;
  }

  copy(source: BeamNode): void {
    memory.copy(changetype<usize>(this), changetype<usize>(source), NODE_BYTES);
  }

  /** The time of the last hit. */
  getElapsed(): f32 {
    return <f32>this.numFrozenSteps + (this.numHits > 0 ? this.getHit(this.numHits - 1).time : 0);
  }

  addStep(ax: f64, ay: f64): void {
    const thrust = this.getThrust(this.numSteps++);
    thrust.ax = <f32>ax;
    thrust.ay = <f32>ay;
  }

  /** `time` is counted from the window's first step. */
  addHit(gate: i32, time: f64, stiffness: f64, correction: f64): void {
    const hit = this.getHit(this.numHits++);
    hit.gate = gate;
    hit.time = <f32>time;
    hit.stiffness = <f32>stiffness;
    hit.correction = <f32>correction;
  }

  /** Takes the frozen part of `parent`, with an empty window. */
  inherit(parent: BeamNode): void {
    this.history = parent.history;
    this.numFrozenSteps = parent.numFrozenSteps;
    this.frozenCorrection = parent.frozenCorrection;
    this.start.copyState(parent.start);
    this.numSteps = 0;
    this.numHits = 0;
  }

  /** Makes `trajectory` a copy of the window. */
  unpack(trajectory: Trajectory): void {
    trajectory.numSteps = 0;
    trajectory.numHits = 0;
    trajectory.steps.at(0).copyState(this.start);
    this.appendTo(trajectory);
  }

  /** Adds the window to a trajectory that ends where the window starts. */
  appendTo(trajectory: Trajectory): void {
    const offset = trajectory.numSteps;
    for (let i = 0; i < this.numSteps; i++) trajectory.addStep(this.getThrust(i).ax, this.getThrust(i).ay);
    for (let k = 0; k < this.numHits; k++) {
      const hit = this.getHit(k);
      trajectory.addHit(hit.gate, <f64>hit.time + offset, hit.stiffness);
    }
  }

  /** Freezes all but the last `keptSteps` steps of the window, and more if the window has no room for another hit. */
  slide(keptSteps: i32, history: History, scratch: Trajectory): void {
    if (this.numHits === 0) return;
    let numSteps = max(0, this.numSteps - keptSteps);
    const spareHits = this.numHits - (MAX_WINDOW_HITS - 2);
    if (spareHits > 0) numSteps = max(numSteps, min(<i32>this.getHit(spareHits - 1).time + 1, this.numSteps - 1));
    if (numSteps === 0) return;

    scratch.numSteps = 0;
    scratch.steps.at(0).copyState(this.start);
    for (let i = 0; i < numSteps; i++) {
      const thrust = this.getThrust(i);
      scratch.addStep(thrust.ax, thrust.ay);
      this.history = history.add(this.history, STEP, thrust.ax, thrust.ay);
    }
    this.start.copyState(scratch.steps.at(numSteps));
    const numOldSteps = this.numSteps;
    this.numSteps = 0;
    for (let i = numSteps; i < numOldSteps; i++) this.addStep(this.getThrust(i).ax, this.getThrust(i).ay);

    const numOldHits = this.numHits;
    this.numHits = 0;
    for (let k = 0; k < numOldHits; k++) {
      const hit = this.getHit(k);
      if (hit.time >= <f32>numSteps) {
        this.addHit(hit.gate, hit.time - <f32>numSteps, hit.stiffness, hit.correction);
      } else {
        this.history = history.add(this.history, hit.gate, hit.time + <f32>this.numFrozenSteps, hit.stiffness);
        this.frozenCorrection += hit.correction;
      }
    }
    this.numFrozenSteps += numSteps;
  }

  private getThrust(index: i32): Thrust {
    assert(<u32>index < <u32>MAX_WINDOW_STEPS, "a window's step is out of range");
    return changetype<Thrust>(changetype<usize>(this) + THRUSTS_OFFSET + index * offsetof<Thrust>());
  }

  private getHit(index: i32): WindowHit {
    assert(<u32>index < <u32>MAX_WINDOW_HITS, "a window's hit is out of range");
    return changetype<WindowHit>(changetype<usize>(this) + HITS_OFFSET + index * offsetof<WindowHit>());
  }
}

export class NodeList {
  size: i32 = 0;
  private readonly start: usize;

  constructor(readonly capacity: i32) {
    assert(<i32>offsetof<BeamNode>() <= START_OFFSET, "a node's fields overlap its window");
    this.start = heap.alloc(capacity * NODE_BYTES);
  }

  at(index: i32): BeamNode {
    assert(<u32>index < <u32>this.capacity, "a node's index is out of range");
    return changetype<BeamNode>(this.start + index * NODE_BYTES);
  }

  /** The caller sets the new node's fields. */
  add(): BeamNode {
    return this.at(this.size++);
  }
}
