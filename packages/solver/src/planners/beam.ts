/**
 * A beam search over steps, along a fixed tour.
 *
 * Each state tries a fan of angles, and the angles that hit its next target exactly. States are ranked by an estimate
 * of the time to the tour's far end: a cubic to the next target, arriving at a velocity that suits the turn there,
 * and the same for each later leg. The search is run again and again, twice as wide each time.
 */
import { distance, makeRandom, PLAN_LENGTH, type Point, type Random } from "@slalom/sim";
import type { Planner } from "../planner";
import { computeHitAngle } from "./exact-hit";
import { getStop, makeTour } from "./tour";

const FAN = 32;
const CHILDREN = FAN + 2;
const FIRST_WIDTH = 2;
/** Wider beams gain nothing more: the fixed tour and the estimate are what limit the score. */
const MAX_WIDTH = 2048;
/** The durations at which the cubic is tried. */
const DURATIONS = Array.from({ length: 16 }, (_, i) => 0.35 * 1.25 ** i);
/** States that agree in position and velocity to about this much count as one. */
const GRAIN = 0.08;

// A state is a row of these columns.
const PX = 0;
const PY = 1;
const VX = 2;
const VY = 3;
const STOP = 4;
const ANGLE = 5;
const PARENT = 6;
const COLUMNS = 7;

interface Waypoint extends Point {
  /** The velocity to pass it at. */
  readonly w: Point;
}

export const beam: Planner = ({ game, seed, settings, peers, timeLeft, offer }) => {
  const waypoints = makeWaypoints(makeTour(game));
  const random = makeRandom(seed, peers.index);
  const widest = Math.floor(settings.width ?? MAX_WIDTH);
  for (let width = Math.min(FIRST_WIDTH, widest); timeLeft() > 0; width = Math.min(2 * width, widest)) {
    offer(search(waypoints, width, random, timeLeft));
  }
};

/** Straight stretches and long legs are passed fast, and hairpins nearly at rest. */
function makeWaypoints(tour: readonly Point[]): Waypoint[] {
  const computeDirection = (from: Point, to: Point): Point => {
    const length = distance(from, to) || 1;
    return { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
  };
  return tour.map((point, i) => {
    const previous = getStop(tour, i - 1);
    const next = getStop(tour, i + 1);
    const into = computeDirection(previous, point);
    const out = computeDirection(point, next);
    const speed = 0.42 * Math.sqrt(Math.min(distance(previous, point), distance(point, next)) + 0.5);
    return { ...point, w: { x: (into.x + out.x) * speed, y: (into.y + out.y) * speed } };
  });
}

/** The least price, over its duration, of the cubic from a state to a waypoint. The price is that of `kernel/tables/spline.ts`. */
function estimateTime({ x, y, w }: Waypoint, px: number, py: number, vx: number, vy: number): number {
  const dx = x - px;
  const dy = y - py;
  const cubic = 3 * (dx * dx + dy * dy);
  const square = 3 * (dx * (vx + w.x) + dy * (vy + w.y));
  const linear = vx * vx + vy * vy + vx * w.x + vy * w.y + w.x * w.x + w.y * w.y;
  let least = Infinity;
  for (const duration of DURATIONS) {
    const rate = 1 / duration;
    least = Math.min(least, 0.75 * duration + rate * (linear + rate * (rate * cubic - square)));
  }
  return least;
}

/** The best state's angles after all steps, or after as many as there was time for. */
function search(waypoints: readonly Waypoint[], width: number, random: Random, timeLeft: () => number): number[] {
  const credits = [0];
  for (let stop = 0; stop < PLAN_LENGTH; stop++) {
    const { x, y, w } = getStop(waypoints, stop);
    credits.push((credits[stop] ?? 0) + estimateTime(getStop(waypoints, stop + 1), x, y, w.x, w.y));
  }

  const states = new Float64Array((PLAN_LENGTH * width + 1) * COLUMNS);
  const children = new Float64Array(width * CHILDREN * COLUMNS);
  // A child's rank in the high digits and its index in the low ones, so that a plain numeric sort orders them.
  const keys = new Float64Array(width * CHILDREN);
  const seen = new Set<number>();
  const state = (row: number, column: number): number => states[row * COLUMNS + column] ?? 0;
  let first = 0;
  let end = 1;
  let numChildren = 0;

  const addChild = (parent: number, angle: number, stop: number, isLastStep: boolean): void => {
    if (Number.isNaN(angle)) return;
    const at = numChildren * COLUMNS;
    const vx = state(parent, VX) + Math.cos(angle);
    const vy = state(parent, VY) + Math.sin(angle);
    const px = state(parent, PX) + (state(parent, VX) + vx) / 2;
    const py = state(parent, PY) + (state(parent, VY) + vy) / 2;
    children[at + PX] = px;
    children[at + PY] = py;
    children[at + VX] = vx;
    children[at + VY] = vy;
    children[at + STOP] = stop;
    children[at + ANGLE] = angle;
    children[at + PARENT] = parent;
    const rank = isLastStep ? -stop : estimateTime(getStop(waypoints, stop), px, py, vx, vy) - (credits[stop] ?? 0);
    keys[numChildren] = Math.round((rank + 1e4) * 1e3) * keys.length + numChildren++;
  };

  for (let step = 1; step <= PLAN_LENGTH && timeLeft() > 0; step++) {
    numChildren = 0;
    for (let parent = first; parent < end; parent++) {
      const stop = state(parent, STOP);
      const dx = getStop(waypoints, stop).x - state(parent, PX);
      const dy = getStop(waypoints, stop).y - state(parent, PY);
      const isLastStep = step === PLAN_LENGTH;
      addChild(parent, computeHitAngle(dx, dy, state(parent, VX), state(parent, VY)), stop + 1, isLastStep);
      addChild(parent, computeHitAngle(dx, dy, state(parent, VX), state(parent, VY), true), stop + 1, isLastStep);
      const phase = random();
      for (let i = 0; i < FAN; i++) addChild(parent, (2 * Math.PI * (i + phase)) / FAN, stop, isLastStep);
    }

    first = end;
    seen.clear();
    for (const key of keys.subarray(0, numChildren).sort()) {
      if (end - first === width) break;
      const at = (key % keys.length) * COLUMNS;
      let cell = 0;
      for (let column = PX; column <= STOP; column++)
        cell = (cell * 131 + Math.round((children[at + column] ?? 0) / GRAIN)) & 0x3fffffff;
      if (seen.has(cell)) continue;
      seen.add(cell);
      for (let column = 0; column < COLUMNS; column++) states[end * COLUMNS + column] = children[at + column] ?? 0;
      end++;
    }
  }

  const angles: number[] = [];
  for (let row = first; row > 0; row = state(row, PARENT)) angles.push(state(row, ANGLE));
  return angles.reverse();
}
