/** A route is a whole trajectory from the origin to a last point. It may end after the plan does. */
import type { Plan } from "@slalom/sim";
import type { Kernel } from "./kernel";

/** `kernel/optimiser/trajectory.ts` explains the fields. */
interface Hit {
  readonly gate: number;
  readonly time: number;
  readonly forceX: number;
  readonly forceY: number;
  readonly dueForce: number;
  readonly tension: number;
}

export interface Route {
  /** The position, velocity and thrust of each step, and then the position and velocity at the end. */
  readonly steps: Float64Array;
  readonly hits: readonly Hit[];
}

/** The doubles that a step and a hit take in the kernel. */
const STEP_SIZE = 6;
const HIT_SIZE = 12;

export const NO_ROUTE: Route = { steps: new Float64Array(STEP_SIZE), hits: [] };

/** The time of a hit. A negative index counts from the end. */
export function getTime({ hits }: Route, index = -1): number {
  return hits.at(index)?.time ?? Infinity;
}

export function getVelocity({ steps }: Route, time: number): { vx: number; vy: number } {
  const read = (field: number): number => steps[Math.floor(time) * STEP_SIZE + field] ?? 0;
  return { vx: read(2) + (time % 1) * read(4), vy: read(3) + (time % 1) * read(5) };
}

export function getAngles({ steps }: Route): Plan {
  return Array.from({ length: steps.length / STEP_SIZE - 1 }, (_, step) =>
    Math.atan2(steps[step * STEP_SIZE + 5] ?? 0, steps[step * STEP_SIZE + 4] ?? 0),
  );
}

/**
 * Follows `start` up to its hit `startIndex`, and then `ending` from its hit `endingIndex` on the same gate, a whole
 * number of steps earlier or later. The position jumps at the joint, until the kernel has solved the route.
 */
export function joinRoutes(
  start: Route,
  startIndex: number,
  ending: Route,
  endingIndex: number,
  delay = Math.round(getTime(start, startIndex) - getTime(ending, endingIndex)),
): Route {
  const joint = Math.floor(getTime(start, startIndex)) + 1;
  const tail = ending.steps.subarray(
    Math.max(0, joint - delay) * STEP_SIZE,
    (Math.floor(getTime(ending)) + 2) * STEP_SIZE,
  );
  const steps = new Float64Array(joint * STEP_SIZE + tail.length);
  steps.set(start.steps.subarray(0, joint * STEP_SIZE));
  steps.set(tail, joint * STEP_SIZE);
  const laterHits = ending.hits.slice(endingIndex + 1).map((hit) => ({ ...hit, time: hit.time + delay }));
  return { steps, hits: [...start.hits.slice(0, startIndex + 1), ...laterHits] };
}

/** The beginning of a route, up to its last hit before `time`. */
export function cutRoute({ steps, hits }: Route, time: number): Route {
  const kept = hits.filter((hit) => hit.time <= time);
  return { steps: steps.slice(0, (Math.floor(kept.at(-1)?.time ?? 0) + 2) * STEP_SIZE), hits: kept };
}

export function readRoute(kernel: Kernel): Route {
  const { buffer } = kernel.memory;
  const numbers = new Float64Array(buffer, kernel.getHitsAddress(), kernel.countHits() * HIT_SIZE);
  const hits: Hit[] = [];
  for (let at = 0; at < numbers.length; at += HIT_SIZE) {
    const read = (field: number): number => numbers[at + field] ?? 0;
    hits.push({ gate: read(0), time: read(1), forceX: read(2), forceY: read(3), dueForce: read(5), tension: read(6) });
  }
  const numSteps = Math.min(kernel.countSteps(), Math.floor(hits.at(-1)?.time ?? 0) + 1);
  return { steps: new Float64Array(buffer, kernel.getStepsAddress(), (numSteps + 1) * STEP_SIZE).slice(), hits };
}

/** Every hit after `lastFreeHit` is due in the step that it falls in now. */
export function writeRoute(kernel: Kernel, { steps, hits }: Route, lastFreeHit = Infinity): void {
  const { buffer } = kernel.memory;
  new Float64Array(buffer, kernel.getStepsAddress(), steps.length).set(steps);
  const numbers = new Float64Array(buffer, kernel.getHitsAddress(), hits.length * HIT_SIZE);
  for (const [index, hit] of hits.entries()) {
    const at = index * HIT_SIZE;
    numbers[at] = hit.gate;
    numbers[at + 1] = hit.time;
    numbers[at + 2] = hit.forceX;
    numbers[at + 3] = hit.forceY;
    numbers[at + 4] = index > lastFreeHit ? Math.ceil(hit.time) : 0;
    numbers[at + 5] = hit.dueForce;
    numbers[at + 6] = hit.tension;
  }
  kernel.resizeRoute(steps.length / STEP_SIZE - 1, hits.length);
}
