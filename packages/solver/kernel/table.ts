/**
 * The order pass: a backward Held-Karp table of the spline cost to go, for one lap.
 *
 * A cell is a lap's progress and the gate just passed. It holds a few bowls, whose lower envelope is the cost to go as
 * a function of the velocity at that gate. The lap may end with any number of points, and an exit cell for each number
 * says what the rest of the game then costs. So one table serves every lap but the last, whose table has a goal: the
 * number of points after which nothing is left to pay.
 */

import { clearOffers, keepEnvelope, nextOffer, offer, offerFlat, offerLimit } from "./envelope";
import {
  gateDistance,
  isLapOver,
  LAP_START,
  MAX_LAP_POINTS,
  MAX_OPTIONAL,
  makeProgress,
  nextRequiredOf,
  numOptional,
  numRequired,
  openGates,
  pass,
  pointsOf,
  takenOf,
} from "./gates";
import { isTimeUp } from "./host";
import { Bowl, TIMINGS, timingOf } from "./leg";

/** The last gate is one of the optional ones, or else the previous required one. */
const LAST_GATES = MAX_OPTIONAL + 1;
const FIRST_EXIT = (10 << MAX_OPTIONAL) * LAST_GATES;
const GOAL_CELL = FIRST_EXIT + MAX_LAP_POINTS + 1;
/** On average half the optional gates are taken, so only about 6 cells in 11 can be reached. */
const MAX_FILLED_CELLS = (10 << MAX_OPTIONAL) * 6 + MAX_LAP_POINTS + 2;
export const NO_GOAL = 1000;

export class Table {
  goal: i32 = NO_GOAL;
  /** For each required gate, the optional gates that may be taken on the way to it. */
  readonly detours: StaticArray<i32> = new StaticArray<i32>(10);
  /** For each cell, its first bowl's index times 16, plus its number of bowls. */
  private readonly spans: StaticArray<i32> = new StaticArray<i32>(GOAL_CELL + 1);
  private readonly bowls: usize;
  private numBowls: i32 = 0;
  /** Where this is above 0, a flight may also stop at any gate, and is then paid this for each point of its lap. */
  stopReward: f32 = 0;

  constructor(bowlsPerCell: i32) {
    this.bowls = heap.alloc(MAX_FILLED_CELLS * bowlsPerCell * offsetof<Bowl>());
  }

  /** The cell that passing `gate` leads to, where `progress` includes that gate. */
  @inline
  cellAt(progress: i32, gate: i32): i32 {
    if (pointsOf(progress) >= this.goal) return GOAL_CELL;
    if (isLapOver(progress)) return FIRST_EXIT + pointsOf(progress);
    const last = gate < numRequired ? MAX_OPTIONAL : gate - numRequired;
    return ((nextRequiredOf(progress) << MAX_OPTIONAL) | takenOf(progress)) * LAST_GATES + last;
  }

  /** The cell after a lap of no points, which prices only the laps to come. */
  lapEnd(): i32 {
    return FIRST_EXIT;
  }

  root(): i32 {
    return this.cellAt(LAP_START, numRequired - 1);
  }

  size(cell: i32): i32 {
    return this.spans[cell] & 15;
  }

  /** A cell's bowls. The first suits an arrival at rest. */
  @inline
  bowl(cell: i32, index: i32): Bowl {
    return this.bowlAt((this.spans[cell] >> 4) + index);
  }

  openGates(progress: i32): i32 {
    return openGates(progress, this.detours[nextRequiredOf(progress)]);
  }

  clear(goal: i32): void {
    this.goal = goal;
    this.stopReward = 0;
    this.numBowls = 0;
    this.bowlAt(0).set(0, 0, 0, 0);
    this.close(GOAL_CELL, 1);
  }

  /** A lap that ends with `points` goes on as `rest` starts, at `extra` more. With no `rest`, it costs just that. */
  setExit(points: i32, rest: Table | null, extra: f32): void {
    const from = rest ? rest : this;
    const cell = rest ? rest.root() : GOAL_CELL;
    for (let i = 0; i < from.size(cell); i++) {
      const bowl = from.bowl(cell, i);
      this.bowlAt(this.numBowls + i).set(bowl.c + extra, bowl.q, bowl.mx, bowl.my);
    }
    this.close(FIRST_EXIT + points, from.size(cell));
  }

  /**
   * Fills the table from its exits. Each optional gate is tried on the way to the
   * `reach` required gates that it is the shortest detour from. Returns false if time ran out.
   */
  fill(reach: i32): bool {
    this.chooseDetours(reach);
    for (let next = numRequired - 1; next >= 0; next--) {
      let reachable = 0;
      for (let gate = 0; gate <= next; gate++) reachable |= this.detours[gate];
      // Counts down through the subsets of `reachable`, so that supersets come first.
      for (let taken = reachable; ; taken = (taken - 1) & reachable) {
        const progress = makeProgress(next, taken);
        if (pointsOf(progress) < this.goal) {
          for (let bits = taken & this.detours[next]; bits; bits &= bits - 1) {
            this.fillCell(progress, numRequired + ctz(bits));
          }
          if (next > 0 || taken === 0) this.fillCell(progress, previousRequired(next));
        }
        if ((taken & 127) === 0 && isTimeUp()) return false;
        if (taken === 0) break;
      }
    }
    return true;
  }

  private fillCell(progress: i32, last: i32): void {
    clearOffers();
    if (this.stopReward > 0) offerFlat(-this.stopReward * <f32>pointsOf(progress));
    for (let open = this.openGates(progress); open; open &= open - 1) {
      const gate = ctz(open);
      const cell = this.cellAt(pass(progress, gate), gate);
      const leastCost = timingOf(last, gate, 0).durationAt(0);
      for (let i = 0, size = this.size(cell); i < size; i++) {
        const bowl = this.bowl(cell, i);
        if (bowl.c + leastCost > offerLimit()) continue;
        for (let timing = 0; timing < TIMINGS; timing++) {
          nextOffer().carry(bowl, timingOf(last, gate, timing));
          offer();
        }
      }
    }
    this.close(this.cellAt(progress, last), keepEnvelope(this.bowlAt(this.numBowls)));
  }

  private chooseDetours(reach: i32): void {
    for (let next = 0; next < numRequired; next++) {
      this.detours[next] = 0;
      for (let optional = 0; optional < numOptional; optional++) {
        let shorter = 0;
        for (let other = 0; other < numRequired; other++) {
          if (detour(other, numRequired + optional) < detour(next, numRequired + optional)) shorter++;
        }
        if (shorter < reach) this.detours[next] |= 1 << optional;
      }
    }
  }

  private bowlAt(index: i32): Bowl {
    return changetype<Bowl>(this.bowls + index * offsetof<Bowl>());
  }

  private close(cell: i32, size: i32): void {
    this.spans[cell] = (this.numBowls << 4) | size;
    this.numBowls += size;
  }
}

function previousRequired(next: i32): i32 {
  return (next === 0 ? numRequired : next) - 1;
}

/** How much longer the way to required gate `next` gets by going through `gate`. */
function detour(next: i32, gate: i32): f64 {
  const previous = previousRequired(next);
  return gateDistance(previous, gate) + gateDistance(gate, next) - gateDistance(previous, next);
}
