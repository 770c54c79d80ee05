/**
 * The lap table: a forward Held-Karp table of the spline cost so far, from the start of a lap to each of its cells.
 *
 * A cell holds a few bowls, whose lower envelope is the cost as a function of the velocity at its gate. A lap begins
 * at rest at the origin, or at the last required gate with the velocities at which good laps of the previous fill ended.
 */
import { Course, MAX_LAP_POINTS, MAX_PROGRESS, makeCell, REQUIRED_SLOT, SLOT_BITS, START_SLOT } from "../course";
import { isTimeUp, MAX_OPTIONAL } from "../host";
import { allocate } from "../records";
import { BowlStore, countBowls, Envelope, MAX_BOWLS, Span } from "./envelope";
import { Legs } from "./legs";
import { Bowl } from "./spline";

/** The stiffness of a bowl that stands for one exact velocity. */
export const PINNED: f32 = 1e4;
/** The table looks at the clock once for this many values of the progress. */
const CLOCK_INTERVAL = 256;
const ARRIVAL_PROBES_SLACK: f32 = 4;
const ARRIVAL_PROBES_SPEED = 4.0;

export class LapTable {
  /** On average half of the optional gates have been taken, and each of those may be the last gate. */
  readonly store: BowlStore = new BowlStore(MAX_PROGRESS * (MAX_OPTIONAL / 2 + 2) * MAX_BOWLS);
  readonly spans: StaticArray<Span> = new StaticArray<Span>(MAX_PROGRESS << SLOT_BITS);
  /** The least cost of each filled cell at any velocity. */
  readonly leastCosts: StaticArray<f32> = new StaticArray<f32>(MAX_PROGRESS << SLOT_BITS);
  /** For each progress, a bit for each slot whose cell is filled. */
  readonly slots: StaticArray<i32> = new StaticArray<i32>(MAX_PROGRESS);
  /** The least cost of a whole lap, and of any beginning of a lap, for each number of points. */
  readonly lapCosts: StaticArray<f32> = new StaticArray<f32>(MAX_LAP_POINTS + 1);
  readonly endingCosts: StaticArray<f32> = new StaticArray<f32>(MAX_LAP_POINTS + 1);
  private readonly arrivals: Envelope;
  private readonly rest: Bowl = allocate<Bowl>();

  constructor(
    private readonly course: Course,
    private readonly legs: Legs,
    private readonly envelope: Envelope,
  ) {
    // Laps end from any direction, and each direction suits other first gates.
    const arrivals = new Envelope(legs);
    arrivals.resetProbes(ARRIVAL_PROBES_SLACK);
    arrivals.addProbes(MAX_BOWLS - 1, 0, ARRIVAL_PROBES_SPEED);
    this.arrivals = arrivals;
  }

  /** Forgets the previous fill, so that the next laps begin only at the origin. */
  clear(): void {
    this.slots.fill(0);
  }

  /**
   * Each optional gate is tried on the way to the `reach` required gates that it is the shortest detour from. The laps of
   * the previous fill lead into this one at their cost, less `reward` for each point. A start from rest costs
   * `restCost`. Returns false if time ran out.
   */
  fill(reach: i32, reward: f32, restCost: f32): bool {
    const course = this.course;
    this.beginLaps(reward, restCost);
    let detours = 0;
    for (let progress = 0; progress < course.firstLapEnd(); progress++) {
      if (course.getTaken(progress) === 0) detours = this.chooseDetours(course.getNextRequired(progress), reach);
      if (this.slots[progress] === 0) continue;
      if (progress % CLOCK_INTERVAL === 0 && isTimeUp()) return false;
      for (let open = course.getOpenGates(progress, detours); open; open &= open - 1)
        this.fillCell(progress, ctz(open));
    }
    return true;
  }

  /** The least total of a filled cell's cost so far and a cost to go, or the first total that is under `enough`. */
  meet(cell: i32, store: BowlStore, toGo: Span, enough: f32): f32 {
    const gate = this.course.getLastGate(cell);
    const span = this.spans[cell];
    let least: f32 = Infinity;
    for (let i = 0; i < countBowls(span) && least >= enough; i++) {
      const before = this.store.get(span, i);
      for (let j = 0; j < countBowls(toGo); j++) {
        const after = store.get(toGo, j);
        const total = before.meet(after) + this.legs.corrections.get(before.neighbour, gate, after.neighbour);
        least = select(total, least, total < least);
      }
    }
    return least;
  }

  private beginLaps(reward: f32, restCost: f32): void {
    const course = this.course;
    this.arrivals.clear(Infinity);
    // Laps with many points come first, since the best of them set the envelope's limit.
    for (let progress = course.numProgresses() - 1; progress >= course.firstLapEnd(); progress--) {
      const span = this.slots[progress] ? this.spans[makeCell(progress, REQUIRED_SLOT)] : 0;
      for (let i = 0; i < countBowls(span); i++)
        this.arrivals.offer(this.store.get(span, i), -reward * <f32>course.points[progress]);
    }
    this.clear();
    this.store.size = 0;
    this.lapCosts.fill(Infinity);
    this.endingCosts.fill(Infinity);
    this.setCell(0, REQUIRED_SLOT, this.arrivals.keep(this.store));

    this.rest.set(restCost, PINNED, 0, 0);
    this.arrivals.clear(Infinity);
    this.arrivals.offer(this.rest, 0);
    this.setCell(0, START_SLOT, this.arrivals.keep(this.store));
  }

  /** Fills the cell that passing `gate` leads to. */
  private fillCell(progress: i32, gate: i32): void {
    const course = this.course;
    this.envelope.clear(Infinity);
    for (let slots = this.slots[progress]; slots; slots &= slots - 1) {
      const cell = makeCell(progress, ctz(slots));
      this.envelope.offerCarried(this.store, this.spans[cell], course.getLastGate(cell), gate, true);
    }
    this.setCell(progress + course.progressBy(gate), course.gates.at(gate).slot, this.envelope.keep(this.store));
  }

  private setCell(progress: i32, slot: i32, span: Span): void {
    if (span === 0) return;
    this.spans[makeCell(progress, slot)] = span;
    this.slots[progress] |= 1 << slot;
    const points = this.course.points[progress];
    const cost = this.store.findLeastCost(span);
    this.leastCosts[makeCell(progress, slot)] = cost;
    this.endingCosts[points] = min(this.endingCosts[points], cost);
    if (progress >= this.course.firstLapEnd()) this.lapCosts[points] = min(this.lapCosts[points], cost);
  }

  /** The optional gates that may be taken on the way to required gate `next`, a bit each. */
  private chooseDetours(next: i32, reach: i32): i32 {
    const course = this.course;
    let detours = 0;
    for (let gate = course.numRequired; gate < course.startGate(); gate++) {
      let numShorter = 0;
      for (let other = 0; other < course.numRequired; other++)
        if (this.measureDetour(other, gate) < this.measureDetour(next, gate)) numShorter++;
      if (numShorter < reach) detours |= course.progressBy(gate);
    }
    return detours;
  }

  /** How much longer the way to required gate `next` gets by going through `gate`. */
  private measureDetour(next: i32, gate: i32): f64 {
    const course = this.course;
    const previous = (next === 0 ? course.numRequired : next) - 1;
    return course.distance(previous, gate) + course.distance(gate, next) - course.distance(previous, next);
  }
}
