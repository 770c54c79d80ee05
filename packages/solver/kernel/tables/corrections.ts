/**
 * Learns how much longer real steps take than the spline model says, for each three gates in a row.
 *
 * The model lets thrust come in bursts, so it flatters sharp turns between close gates by up to several steps. The beam
 * search reports each move's error. After a pass, the errors move the corrections, and the next tables include them.
 * Three gates that no pass has flown keep a correction of zero, which is optimistic, so the search goes on to try them.
 */
import { MAX_GATES } from "../course";
import { getParameter } from "../host";
import { Records } from "../records";

/** An index is a gate's number plus one, and zero stands for a gate that is not known. */
export const SIDE = MAX_GATES + 1;
/** A correction moves as if this many moves had confirmed its old value. */
const PRIOR_WEIGHT: f32 = 1;

@unmanaged
class Triple {
  learned: f32 = 0;
  /** The weighted sum of the errors since the last `learn`, and the sum of their weights. */
  errorSum: f32 = 0;
  weight: f32 = 0;
}

export function indexTriple(first: i32, second: i32, third: i32): i32 {
  return ((first + 1) * SIDE + second + 1) * SIDE + third + 1;
}

export class Corrections {
  readonly values: StaticArray<f32> = new StaticArray<f32>(SIDE * SIDE * SIDE);
  private readonly triples: Records<Triple> = new Records<Triple>(SIDE * SIDE * SIDE);

  clear(): void {
    this.values.fill(0);
    memory.fill(this.triples.start, 0, this.triples.capacity * offsetof<Triple>());
  }

  get(first: i32, second: i32, third: i32): f32 {
    return this.values[indexTriple(first, second, third)];
  }

  report(first: i32, second: i32, third: i32, error: f32, weight: f32): void {
    const triple = this.triples.at(indexTriple(first, second, third));
    triple.errorSum += weight * error;
    triple.weight += weight;
  }

  /** Takes in the reported errors, and drops the noise. Tables that were filled before this call no longer agree with the values. */
  learn(): void {
    const rate = <f32>getParameter("learningRate");
    for (let i = 0; i < this.values.length; i++) {
      const triple = this.triples.at(i);
      // The errors were measured against the last values, with their noise.
      const error = triple.errorSum + triple.weight * (this.values[i] - triple.learned);
      triple.learned += (rate * error) / (triple.weight + PRIOR_WEIGHT);
      triple.errorSum = 0;
      triple.weight = 0;
      this.values[i] = triple.learned;
    }
  }

  /** Adds `cost` to every three gates that end with this leg, until the next `learn`. */
  addToLeg(from: i32, to: i32, cost: f32): void {
    for (let before = -1; before < MAX_GATES; before++) this.values[indexTriple(before, from, to)] += cost;
  }
}
