import type { Plan } from "@slalom/sim";
import type { Kernel } from "./kernel";

interface Hit {
  readonly gate: number;
  readonly time: number;
  readonly stiffness: number;
  /** The step by whose end the hit is to be made. */
  readonly due?: number;
}

/** A flight to a number of points. It may end after the plan does. */
export interface Route {
  readonly goal: number;
  readonly angles: Plan;
  readonly hits: readonly Hit[];
}

export function finishOf(route: Route): number {
  return route.hits.at(-1)?.time ?? 0;
}

export function readRoute(kernel: Kernel, goal: number): Route {
  return {
    goal,
    angles: Array.from({ length: kernel.routeSteps() }, (_, step) => kernel.routeAngle(step)),
    hits: Array.from({ length: kernel.routeHits() }, (_, hit) => ({
      gate: kernel.routeGate(hit),
      time: kernel.routeTime(hit),
      stiffness: kernel.routeStiffness(hit),
    })),
  };
}

export function writeRoute(kernel: Kernel, { angles, hits }: Route): void {
  kernel.clearRoute();
  for (const angle of angles) kernel.addRouteStep(angle);
  for (const { gate, time, stiffness, due = 0 } of hits) kernel.addRouteHit(gate, time, stiffness, due);
}
