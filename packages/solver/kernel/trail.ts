/** What has left the beam's windows: a tree of steps and hits, in which runners share the past they have in common. */
import { MAX_HITS, MAX_STEPS, Path } from "./path";

/** A step, or a hit. */
@unmanaged
class Mark {
  parent: i32 = 0;
  /** -1 for a step. */
  gate: i32 = 0;
  /** A step's thrust, or a hit's time and stiffness. */
  a: f64 = 0;
  b: f64 = 0;
}

export const NO_TRAIL = -1;
const CAPACITY = 1 << 18;
const marks = heap.alloc(CAPACITY * offsetof<Mark>());
const lineage = new StaticArray<i32>(MAX_STEPS + MAX_HITS);
export let trailSize = 0;

function markAt(index: i32): Mark {
  return changetype<Mark>(marks + index * offsetof<Mark>());
}

function addMark(parent: i32, gate: i32, a: f64, b: f64): i32 {
  const mark = markAt(trailSize);
  mark.parent = parent;
  mark.gate = gate;
  mark.a = a;
  mark.b = b;
  return trailSize++;
}

/** Forgets every mark made since the trail had this size. */
export function rewindTrail(size: i32): void {
  trailSize = size;
}

export function isTrailFull(): bool {
  return trailSize + MAX_STEPS + MAX_HITS > CAPACITY;
}

/** Appends the first steps and hits of a path that starts at step `offset`, and returns the trail's new end. */
export function extendTrail(end: i32, path: Path, offset: i32, numSteps: i32, numHits: i32): i32 {
  for (let i = 0; i < numSteps; i++) end = addMark(end, -1, path.step(i).ax, path.step(i).ay);
  for (let k = 0; k < numHits; k++) {
    const hit = path.hit(k);
    end = addMark(end, hit.gate, hit.time + offset, hit.stiffness);
  }
  return end;
}

/** Flies the trail that ends at `end` from the origin. */
export function replayTrail(end: i32, into: Path): void {
  let length = 0;
  for (let at = end; at !== NO_TRAIL; at = markAt(at).parent) lineage[length++] = at;
  into.clear();
  while (length > 0) {
    const mark = markAt(lineage[--length]);
    if (mark.gate < 0) into.addStep(mark.a, mark.b);
    else into.addHit(mark.gate, mark.a, mark.b);
  }
}
