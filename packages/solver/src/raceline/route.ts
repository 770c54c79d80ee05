import type { Plan } from "@slalom/sim";
import type { Kernel } from "./kernel";

interface Hit {
  readonly gate: number;
  readonly time: number;
  readonly stiffness: number;
  /** The step by whose end the hit is to be made. */
  readonly due?: number;
}

/** From the origin to a last hit. It may end after the plan does. */
export interface Flight {
  readonly angles: Plan;
  readonly hits: readonly Hit[];
}

/** A flight to a number of points. */
export interface Route extends Flight {
  readonly goal: number;
}

export function finishOf(route: Flight): number {
  return route.hits.at(-1)?.time ?? 0;
}

/** The start of a flight: its first `numHits` hits, and the steps up to the one in which the last of them falls. */
export function cutFlight({ angles, hits }: Flight, numHits: number): Flight {
  const kept = hits.slice(0, numHits);
  return { angles: angles.slice(0, Math.floor(kept.at(-1)?.time ?? 0) + 1), hits: kept };
}

export function readFlight(kernel: Kernel): Flight {
  return {
    angles: Array.from({ length: kernel.routeSteps() }, (_, step) => kernel.routeAngle(step)),
    hits: Array.from({ length: kernel.routeHits() }, (_, hit) => ({
      gate: kernel.routeGate(hit),
      time: kernel.routeTime(hit),
      stiffness: kernel.routeStiffness(hit),
    })),
  };
}

export function writeFlight(kernel: Kernel, { angles, hits }: Flight): void {
  kernel.clearRoute();
  for (const angle of angles) kernel.addRouteStep(angle);
  for (const { gate, time, stiffness, due = 0 } of hits) kernel.addRouteHit(gate, time, stiffness, due);
}
