/**
 * The game tables: the spline cost to go until the last point of the game, for each state that a near-best game passes.
 *
 * There is one table for each number of points that may be wanted at the start of a lap. Each is filled backward, and a
 * lap that ends with n points goes on in the table for n points fewer. A cell is kept only if its cost so far, from the
 * lap table, plus its cost to go is within a slack of the best such total. Only the predecessors of kept cells are
 * looked at, so a table costs time in proportion to what it keeps.
 */
import {
  Course,
  FINISHED,
  getCell,
  getWanted,
  MAX_GOAL,
  MAX_LAP_POINTS,
  MAX_PROGRESS,
  makeCell,
  makeState,
  REQUIRED_SLOT,
  SLOT_BITS,
  START_SLOT,
} from "../course";
import { isTimeUp } from "../host";
import { Trajectory } from "../optimiser/trajectory";
import { Records } from "../records";
import { BowlStore, countBowls, Envelope, Span } from "./envelope";
import { LapTable } from "./lap-table";

/** These take up to 28 MiB together. */
const MAX_ENTRIES = 400_000;
const BOWLS_PER_ENTRY = 4;
/** The tables look at the clock once for this many cells. */
const CLOCK_INTERVAL = 512;
export const NO_ENTRY = -1;

@unmanaged
export class Entry {
  state: i32 = 0;
  span: Span = 0;
  /** A bit for each gate that leads to another entry. */
  gates: i32 = 0;
}

export class GameTables {
  readonly store: BowlStore = new BowlStore(MAX_ENTRIES * BOWLS_PER_ENTRY);
  /** The entries of one table are consecutive, in descending order of their cells. The first entry is `FINISHED`. */
  readonly entries: Records<Entry> = new Records<Entry>(MAX_ENTRIES);
  size: i32 = 0;
  /** The states of a known route, by the points that remain. They are kept whatever the spline model thinks of them. */
  private readonly guide: StaticArray<i32> = new StaticArray<i32>(MAX_GOAL + 1);
  /** The gate that the guide goes to from each of those states. */
  private readonly guideGates: StaticArray<i32> = new StaticArray<i32>(MAX_GOAL + 1);
  /** For the table being filled, the cost to go after a lap of each number of points, and its least value. */
  private readonly exits: StaticArray<Span> = new StaticArray<Span>(MAX_LAP_POINTS + 1);
  private readonly leastExitCosts: StaticArray<f32> = new StaticArray<f32>(MAX_LAP_POINTS + 1);
  private readonly firstEntries: StaticArray<i32> = new StaticArray<i32>(MAX_GOAL + 1);
  private readonly endEntries: StaticArray<i32> = new StaticArray<i32>(MAX_GOAL + 1);
  /** For each progress of the table being filled, a bit for each gate that leads to a kept cell. */
  private readonly usefulGates: StaticArray<i32> = new StaticArray<i32>(MAX_PROGRESS);
  private readonly successors: StaticArray<Span> = new StaticArray<Span>(32);
  private numCellsTried: i32 = 0;

  constructor(
    private readonly course: Course,
    private readonly envelope: Envelope,
    private readonly lapTable: LapTable,
  ) {}

  clear(): void {
    this.firstEntries.fill(0);
    this.endEntries.fill(0);
    this.size = 0;
    this.store.size = 0;
    this.numCellsTried = 0;
    const span = this.store.claim(1);
    this.store.get(span, 0).set(0, 0, 0, 0);
    this.addEntry(FINISHED, span, 0);
  }

  setGuide(route: Trajectory, goal: i32): void {
    this.guide.fill(FINISHED);
    let state = makeState(goal, START_SLOT);
    for (let k = 0; k < route.numHits && state !== FINISHED; k++) {
      const gate = <i32>route.hits.at(k).gate;
      this.guide[this.course.getRemainingPoints(state)] = state;
      this.guideGates[this.course.getRemainingPoints(state)] = gate;
      state = this.course.advance(state, gate);
    }
  }

  isOnGuide(state: i32): bool {
    return state !== FINISHED && this.guide[this.course.getRemainingPoints(state)] === state;
  }

  /** The index of a state's entry, or `NO_ENTRY`. */
  find(state: i32): i32 {
    if (state === FINISHED) return 0;
    let low = this.firstEntries[getWanted(state)];
    let count = this.endEntries[getWanted(state)] - low;
    if (count === 0) return NO_ENTRY;
    for (; count > 1; count -= count >> 1)
      low += select(count >> 1, 0, this.entries.at(low + (count >> 1)).state >= state);
    return this.entries.at(low).state === state ? low : NO_ENTRY;
  }

  /** Tables are filled in ascending order of `wanted`. Without `mayEnd`, a lap may only lead into another. Returns false if time or room ran out. */
  fill(wanted: i32, slack: f32, mayEnd: bool): bool {
    const course = this.course;
    this.firstEntries[wanted] = this.size;
    this.endEntries[wanted] = this.size;
    const limit = this.scanLastLegs(wanted, mayEnd, -Infinity) + slack;
    this.scanLastLegs(wanted, mayEnd, limit);
    this.markGuideExit(wanted, mayEnd);
    for (let progress = course.firstLapEnd() - 1; progress >= 0; progress--) {
      const gates = this.usefulGates[progress];
      if (gates === 0) continue;
      this.usefulGates[progress] = 0;
      const state = makeState(wanted, makeCell(progress, 0));
      for (let open = gates; open; open &= open - 1)
        this.successors[ctz(open)] = this.entries.at(this.find(course.advance(state, ctz(open)))).span;
      for (let slots = this.lapTable.slots[progress]; slots; ) {
        const slot = 31 - clz(slots);
        slots ^= 1 << slot;
        this.tryCell(state | slot, gates, limit);
        const mustStop = ++this.numCellsTried % CLOCK_INTERVAL === 0 && isTimeUp();
        if (mustStop || this.size === MAX_ENTRIES || this.store.isFull()) {
          this.usefulGates.fill(0);
          return false;
        }
      }
    }
    return true;
  }

  /**
   * Looks at the legs that end the game or lead into another table, and returns the best total through any of them. It marks
   * those with a total under `limit`.
   */
  private scanLastLegs(wanted: i32, mayEnd: bool, limit: f32): f32 {
    const course = this.course;
    const lapTable = this.lapTable;
    let best: f32 = Infinity;
    for (let points = 1; points <= course.lapPoints(); points++) {
      const next = points < wanted ? this.find(makeState(wanted - points, REQUIRED_SLOT)) : mayEnd ? 0 : NO_ENTRY;
      this.exits[points] = next === NO_ENTRY ? 0 : this.entries.at(next).span;
      this.leastExitCosts[points] = this.store.findLeastCost(this.exits[points]);
    }
    const first = mayEnd && wanted <= course.lapPoints() ? 1 : course.firstLapEnd();
    for (let progress = first; progress < course.numProgresses(); progress++) {
      const points = course.points[progress];
      if (points < wanted && progress < course.firstLapEnd()) continue;
      for (let slots = lapTable.slots[progress]; slots; slots &= slots - 1) {
        const cell = makeCell(progress, ctz(slots));
        let total = lapTable.leastCosts[cell] + this.leastExitCosts[points];
        if (!(total < max(best, limit))) continue;
        if (points < wanted) total = lapTable.meet(cell, this.store, this.exits[points], -Infinity);
        best = min(best, total);
        if (total < limit) this.markLegInto(cell, wanted);
      }
    }
    return best;
  }

  /** Marks the leg by which the guide leaves a table, if it passes through that table. */
  private markGuideExit(wanted: i32, mayEnd: bool): void {
    for (let remaining = max(1, wanted - this.course.lapPoints()); remaining <= wanted; remaining++) {
      const state = this.guide[remaining];
      if (getWanted(state) !== wanted) continue;
      const next = this.course.advance(state, this.guideGates[remaining]);
      const leaves = next === FINISHED ? mayEnd : getWanted(next) < wanted && this.find(next) !== NO_ENTRY;
      const progress = getCell(state) >> SLOT_BITS;
      if (leaves) this.usefulGates[progress] |= 1 << this.guideGates[remaining];
    }
  }

  private markLegInto(cell: i32, wanted: i32): void {
    const gate = this.course.getLastGate(cell);
    const before = (cell >> SLOT_BITS) - this.course.progressBy(gate);
    if (this.course.points[before] < wanted) this.usefulGates[before] |= 1 << gate;
  }

  private tryCell(state: i32, gates: i32, limit: f32): void {
    const cell = getCell(state);
    const from = this.course.getLastGate(cell);
    // Other tables lead into a lap's first cell, and the game starts in one, so those cells are always kept.
    const isFirst = cell >> SLOT_BITS === 0;
    const isForced = isFirst || this.isOnGuide(state);
    this.envelope.clear(isForced ? Infinity : limit - this.lapTable.leastCosts[cell]);
    for (let open = gates; open; open &= open - 1)
      this.envelope.offerCarried(this.store, this.successors[ctz(open)], from, ctz(open), false);
    const span = this.envelope.keep(this.store);
    if (span === 0) return;
    if (isForced || this.lapTable.meet(cell, this.store, span, limit) < limit) {
      this.addEntry(state, span, gates);
      if (!isFirst) this.markLegInto(cell, getWanted(state));
    } else {
      this.store.size -= countBowls(span);
    }
  }

  private addEntry(state: i32, span: Span, gates: i32): void {
    const entry = this.entries.at(this.size++);
    entry.state = state;
    entry.span = span;
    entry.gates = gates;
    this.endEntries[getWanted(state)] = this.size;
  }
}
