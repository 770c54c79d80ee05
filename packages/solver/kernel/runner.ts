/** A member of the beam: a flight up to some hit, whose last steps can still bend, and the gate that it heads for. */
import { isLapOver, LAP_START, pass, pointsOf, startGate } from "./gates";
import { Bowl } from "./leg";
import { Path } from "./path";
import { extendTrail, NO_TRAIL } from "./trail";

/** About five legs. Eight steps cost a little time, and sixteen gain none. */
const WINDOW_STEPS = 12;
/** Room for the window, the longest leg, and slack. */
const MAX_WINDOW_STEPS = 32;
const MAX_WINDOW_HITS = 20;
export const MAX_WIDTH = 256;

export class Runner {
  readonly window: Path = new Path(MAX_WINDOW_STEPS, MAX_WINDOW_HITS);
  /** The frozen past: its end in the trail, and its numbers of steps and hits. */
  trail: i32 = NO_TRAIL;
  offset: i32 = 0;
  numFrozenHits: i32 = 0;

  /** The gate that it heads for, and about how long that leg takes. */
  next: i32 = 0;
  duration: f32 = 0;
  /** These three count `next` as passed: the points of finished laps, this lap's progress, and the latest gates. */
  banked: i32 = 0;
  progress: i32 = LAP_START;
  recent: i32 = 0;

  /** The cost so far, by the velocity at the last hit. */
  readonly arrival: Bowl = new Bowl();
  /** The cost so far plus the cost to go. */
  value: f32 = 0;

  lastGate(): i32 {
    return this.window.numHits > 0 ? this.window.lastHit().gate : startGate();
  }

  points(): i32 {
    return this.banked + pointsOf(this.progress);
  }

  copy(source: Runner): void {
    this.window.copy(source.window, 0, 0);
    this.trail = source.trail;
    this.offset = source.offset;
    this.numFrozenHits = source.numFrozenHits;
    this.next = source.next;
    this.duration = source.duration;
    this.banked = source.banked;
    this.progress = source.progress;
    this.recent = source.recent;
    this.arrival.set(source.arrival.c, source.arrival.q, source.arrival.mx, source.arrival.my);
    this.value = source.value;
  }

  headFor(gate: i32): void {
    this.next = gate;
    this.recent = (this.recent << 5) | gate;
    this.progress = pass(this.progress, gate);
    if (!isLapOver(this.progress)) return;
    this.banked = this.points();
    this.progress = LAP_START;
  }

  /** Takes the end of `path` as the window, and freezes what comes before. */
  slide(path: Path): void {
    if (path.numHits === 0) return;
    let numSteps = max(0, path.numSteps - WINDOW_STEPS);
    const spareHits = path.numHits - (MAX_WINDOW_HITS - 2);
    if (spareHits > 0) numSteps = max(numSteps, min(<i32>path.hit(spareHits - 1).time + 1, path.numSteps - 1));
    const numHits = path.hitsWithin(numSteps);
    this.trail = extendTrail(this.trail, path, this.offset, numSteps, numHits);
    this.offset += numSteps;
    this.numFrozenHits += numHits;
    this.window.copy(path, numSteps, numHits);
  }

  /** The time of the last hit. */
  elapsed(): f64 {
    return this.window.numHits > 0 ? this.offset + this.window.lastHit().time : 0;
  }
}

/** A set of runners, allocated once. */
export class RunnerSet {
  size: i32 = 0;
  private readonly runners: StaticArray<Runner>;

  constructor(capacity: i32) {
    this.runners = new StaticArray<Runner>(capacity);
    for (let i = 0; i < capacity; i++) this.runners[i] = new Runner();
  }

  at(index: i32): Runner {
    return this.runners[index];
  }

  /** Adds a copy. A full set gives up its worst runner for a better one. */
  add(runner: Runner): void {
    if (this.size < this.runners.length) {
      this.at(this.size++).copy(runner);
      return;
    }
    let worst = this.at(0);
    for (let i = 1; i < this.size; i++) if (this.at(i).value > worst.value) worst = this.at(i);
    if (runner.value < worst.value) worst.copy(runner);
  }

  best(): Runner {
    let best = this.at(0);
    for (let i = 1; i < this.size; i++) if (this.at(i).value < best.value) best = this.at(i);
    return best;
  }

  copy(source: RunnerSet): void {
    this.size = 0;
    for (let i = 0; i < source.size; i++) this.add(source.at(i));
  }
}
