/** For the ceiling: follows the lap table's choices backward, from the end of a lap to its start, a leg at a time. */
import { findLane, getLane, smallest } from "../arithmetic";
import { Course, makeCell, REQUIRED_SLOT, SLOT_BITS, START_SLOT } from "../course";
import { random } from "../host";
import { allocate } from "../records";
import { countBowls } from "./envelope";
import { LapTable } from "./lap-table";
import { Legs, TIMINGS } from "./legs";
import { Bowl, Fan, Timing } from "./spline";

export class Walk {
  /** The duration of the leg that was walked last. */
  duration: f32 = 0;
  private cell: i32 = 0;
  private vx: f32 = 0;
  private vy: f32 = 0;
  private readonly fan: Fan = allocate<Fan>();

  constructor(
    private readonly course: Course,
    private readonly legs: Legs,
    private readonly table: LapTable,
  ) {}

  /** Starts at the last required gate, which is passed at the given velocity. */
  start(vx: f32, vy: f32): void {
    this.cell = REQUIRED_SLOT;
    this.vx = vx;
    this.vy = vy;
  }

  /** Goes back over the best leg, after adding up to `noise` to each choice. Returns the gate that the leg starts at. */
  stepBack(reward: f32, noise: f32): i32 {
    if (this.cell === REQUIRED_SLOT) this.chooseLap(reward, noise);
    const to = this.course.getLastGate(this.cell);
    const progress = (this.cell >> SLOT_BITS) - this.course.progressBy(to);
    let best: f32 = Infinity;
    let bestBowl = this.table.store.get(0, 0);
    let bestTiming = this.legs.getTiming(0, 0, 0);
    let bestLane = 0;
    for (let slots = this.table.slots[progress] & ~(1 << START_SLOT); slots; slots &= slots - 1) {
      const cell = makeCell(progress, ctz(slots));
      const span = this.table.spans[cell];
      const extra = noise * <f32>random();
      for (let i = 0; i < countBowls(span) * TIMINGS; i++) {
        const bowl = this.table.store.get(span, i / TIMINGS);
        const timing = this.legs.getTiming(this.course.getLastGate(cell), to, i % TIMINGS);
        this.fan.carry(bowl, timing, 0);
        const costs = this.fan.at(this.vx, this.vy);
        if (!(smallest(costs) + extra < best)) continue;
        best = smallest(costs) + extra;
        this.cell = cell;
        bestBowl = bowl;
        bestTiming = timing;
        bestLane = findLane(costs, smallest(costs));
      }
    }
    this.crossLeg(bestBowl, bestTiming, bestLane);
    return this.course.getLastGate(this.cell);
  }

  /** Chooses which optional gates the lap takes. */
  private chooseLap(reward: f32, noise: f32): void {
    let best: f64 = Infinity;
    for (let progress = this.course.firstLapEnd(); progress < this.course.numProgresses(); progress++) {
      const cell = makeCell(progress, REQUIRED_SLOT);
      const span = this.table.slots[progress] ? this.table.spans[cell] : 0;
      const extra = noise * random() - reward * <f32>this.course.points[progress];
      for (let i = 0; i < countBowls(span); i++) {
        const cost = this.table.store.get(span, i).at(this.vx, this.vy) + extra;
        if (!(cost < best)) continue;
        best = cost;
        this.cell = cell;
      }
    }
  }

  /** Moves to the velocity at the leg's start that makes the leg's cost and the cost so far least together. */
  private crossLeg(bowl: Bowl, timing: Timing, lane: i32): void {
    this.duration = timing.getDuration(lane);
    const ux = getLane(timing, offsetof<Timing>("ux"), lane);
    const uy = getLane(timing, offsetof<Timing>("uy"), lane);
    const beta = getLane(timing, offsetof<Timing>("beta"), lane);
    const gamma = getLane(timing, offsetof<Timing>("gamma"), lane);
    const qT = bowl.q * this.duration;
    this.vx = ux + (qT * (bowl.mx - ux) - beta * (this.vx - ux)) / (qT + gamma);
    this.vy = uy + (qT * (bowl.my - uy) - beta * (this.vy - uy)) / (qT + gamma);
  }
}
