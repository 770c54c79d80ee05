/** The steps and hits that have left the beam's windows, as a tree in which nodes share the past that they have in common. */
import { MAX_HITS, MAX_STEPS } from "../host";
import { Trajectory } from "../optimiser/trajectory";
import { Records } from "../records";

export const NO_HISTORY = -1;
/** The gate of a mark that is a step. */
export const STEP = -1;
/** This takes up to 24 MiB. */
const CAPACITY = 3 << 19;

@unmanaged
class Mark {
  parent: i32 = 0;
  gate: i32 = 0;
  /** A step's thrust, or a hit's time and stiffness. */
  first: f32 = 0;
  second: f32 = 0;
}

export class History {
  size: i32 = 0;
  private readonly marks: Records<Mark> = new Records<Mark>(CAPACITY);
  private readonly lineage: StaticArray<i32> = new StaticArray<i32>(MAX_STEPS + MAX_HITS);

  /** The marks that can still be added. */
  countFree(): i32 {
    return CAPACITY - this.size;
  }

  /** Returns the index of the new mark. */
  add(parent: i32, gate: i32, first: f32, second: f32): i32 {
    const mark = this.marks.at(this.size);
    mark.parent = parent;
    mark.gate = gate;
    mark.first = first;
    mark.second = second;
    return this.size++;
  }

  /** Flies the marks up to `last` from the origin. */
  replay(last: i32, into: Trajectory): void {
    let length = 0;
    for (let index = last; index !== NO_HISTORY; index = this.marks.at(index).parent) this.lineage[length++] = index;
    into.clear();
    while (length > 0) {
      const mark = this.marks.at(this.lineage[--length]);
      if (mark.gate === STEP) into.addStep(mark.first, mark.second);
      else into.addHit(mark.gate, mark.first, mark.second);
    }
  }
}
