/**
 * The game as the kernel sees it: gates, and how far a trajectory has come through them.
 *
 * A gate is a disc to pass through, worth one point for each target that it stands for. Required gates come first,
 * then optional ones, then the origin as the start. Three nested integers say where a trajectory stands:
 *
 * - Progress: the next required gate, and a bit for each optional gate that was taken in this lap.
 * - Cell: the progress, and a slot that names the gate just passed.
 * - State: the cell, and the number of points that were still wanted when this lap began.
 */
import { MAX_OPTIONAL, MAX_REQUIRED } from "./host";
import { Records } from "./records";

export const MAX_GATES = MAX_REQUIRED + MAX_OPTIONAL + 1;
export const MAX_LAP_POINTS = MAX_REQUIRED + MAX_OPTIONAL;
export const MAX_PROGRESS = (MAX_REQUIRED + 1) << MAX_OPTIONAL;

export const SLOT_BITS = 4;
/** The slots below these two stand for the optional gates. */
export const REQUIRED_SLOT = 14;
export const START_SLOT = 15;
const CELL_BITS = 21;
export const MAX_GOAL = (1 << (31 - CELL_BITS)) - 1;
/** The state in which no more points are wanted. */
export const FINISHED = 0;

@unmanaged
export class Gate {
  x: f64 = 0;
  y: f64 = 0;
  radius: f64 = 0;
  points: i32 = 0;
  slot: i32 = 0;
}

export function makeCell(progress: i32, slot: i32): i32 {
  return (progress << SLOT_BITS) | slot;
}

export function makeState(wanted: i32, cell: i32): i32 {
  return (wanted << CELL_BITS) | cell;
}

export function getCell(state: i32): i32 {
  return state & ((1 << CELL_BITS) - 1);
}

export function getWanted(state: i32): i32 {
  return state >> CELL_BITS;
}

export class Course {
  numRequired: i32 = 0;
  numOptional: i32 = 0;
  readonly gates: Records<Gate> = new Records<Gate>(MAX_GATES);
  /** The points of the lap so far, for each progress. */
  readonly points: StaticArray<i32> = new StaticArray<i32>(MAX_PROGRESS);

  setGate(index: i32, x: f64, y: f64, radius: f64, points: i32): void {
    const gate = this.gates.at(index);
    gate.x = x;
    gate.y = y;
    gate.radius = radius;
    gate.points = points;
  }

  /** Call this after every gate has been set. */
  close(numRequired: i32, numOptional: i32): void {
    this.numRequired = numRequired;
    this.numOptional = numOptional;
    this.setGate(this.startGate(), 0, 0, 0, 0);
    for (let gate = 0; gate < this.startGate(); gate++)
      this.gates.at(gate).slot = gate < numRequired ? REQUIRED_SLOT : gate - numRequired;
    for (let progress = 1; progress < this.numProgresses(); progress++) {
      const taken = this.getTaken(progress);
      const gate = taken ? numRequired + ctz(taken) : this.getNextRequired(progress) - 1;
      this.points[progress] = this.points[progress - this.progressBy(gate)] + this.gates.at(gate).points;
    }
  }

  startGate(): i32 {
    return this.numRequired + this.numOptional;
  }

  lapPoints(): i32 {
    return this.points[this.numProgresses() - 1];
  }

  /** Every progress from this one on is a finished lap. */
  firstLapEnd(): i32 {
    return this.numRequired << this.numOptional;
  }

  numProgresses(): i32 {
    return (this.numRequired + 1) << this.numOptional;
  }

  distance(from: i32, to: i32): f64 {
    const dx = this.gates.at(to).x - this.gates.at(from).x;
    const dy = this.gates.at(to).y - this.gates.at(from).y;
    return sqrt(dx * dx + dy * dy);
  }

  getTaken(progress: i32): i32 {
    return progress & ((1 << this.numOptional) - 1);
  }

  getNextRequired(progress: i32): i32 {
    return progress >> this.numOptional;
  }

  /** What passing `gate` adds to the progress. */
  progressBy(gate: i32): i32 {
    return 1 << (gate < this.numRequired ? this.numOptional : gate - this.numRequired);
  }

  /** The gates that may come next, a bit each: the next required one, and those of `optional` not yet taken. */
  getOpenGates(progress: i32, optional: i32): i32 {
    return (1 << this.getNextRequired(progress)) | (this.getTaken(optional & ~progress) << this.numRequired);
  }

  /** The gate that a cell has just passed. */
  getLastGate(cell: i32): i32 {
    const slot = cell & START_SLOT;
    if (slot < REQUIRED_SLOT) return this.numRequired + slot;
    if (slot === START_SLOT) return this.startGate();
    const next = this.getNextRequired(cell >> SLOT_BITS);
    return (next === 0 ? this.numRequired : next) - 1;
  }

  getRemainingPoints(state: i32): i32 {
    return getWanted(state) - this.points[getCell(state) >> SLOT_BITS];
  }

  /** The state after passing `gate`. */
  advance(state: i32, gate: i32): i32 {
    const wanted = getWanted(state);
    const progress = (getCell(state) >> SLOT_BITS) + this.progressBy(gate);
    const points = this.points[progress];
    if (points >= wanted) return FINISHED;
    if (progress >= this.firstLapEnd()) return makeState(wanted - points, REQUIRED_SLOT);
    return makeState(wanted, makeCell(progress, this.gates.at(gate).slot));
  }
}
