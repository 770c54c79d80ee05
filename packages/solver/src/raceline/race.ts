/** One pass of the beam, from wherever it has been started to the end of the game. */
import { PLAN_LENGTH } from "@slalom/sim";
import type { PlanningTask } from "../planner";
import type { BestRoutes } from "./best-routes";
import type { Kernel } from "./kernel";
import { finishOf, type Route, readRoute } from "./route";
import type { TieBreaker } from "./ties";

/** As in `kernel/table.ts`. */
const NO_GOAL = 1000;
/** The ending starts once no more than a lap and this many points are left. */
const OVERHANG = 3;
/** The last dash gains about a point on the mid-game pace, since it need not brake or turn. */
const DASH_GAIN = 1;
/** A first guess of the goal is seldom off by more than two. */
const MAX_ENDINGS = 5;

export interface Effort {
  /** Moves flown in each layer. */
  readonly width: number;
  /** How many different scores at the start of the last lap get a table of their own. */
  readonly numTables: number;
  /** How many hits, from the last one back, to bend for ties. */
  readonly tieDepth: number;
}

export interface Race {
  readonly kernel: Kernel;
  readonly task: PlanningTask;
  readonly bestRoutes: BestRoutes;
  readonly ties: TieBreaker;
}

export function race(state: Race, effort: Effort): void {
  const { kernel, task, bestRoutes } = state;
  const pointsLeft = (): number => (PLAN_LENGTH - kernel.leaderTime()) / kernel.splinePace() + DASH_GAIN;
  while (kernel.numWaiting() > 0 && pointsLeft() > kernel.lapPoints() + OVERHANG) runLap(kernel, NO_GOAL, effort);
  if (kernel.numWaiting() === 0) return;

  kernel.saveBeam();
  bestRoutes.merge();
  const tried = new Set<number>();
  let goal = Math.max(bestRoutes.score + 1, kernel.leaderPoints() + Math.floor(pointsLeft()) - 1);
  while (!tried.has(goal) && tried.size < MAX_ENDINGS && goal >= bestRoutes.score && task.timeLeft() > 0) {
    tried.add(goal);
    const spare = PLAN_LENGTH - runEnding(state, goal, effort);
    // Short of one more point by the time of two, this pass will not take the last point sooner either.
    if (spare < -2 * kernel.splinePace() && goal === bestRoutes.score + 1) return;
    goal = spare < 0 ? goal - 1 : goal + Math.max(1, Math.floor(spare / kernel.splinePace()));
  }
}

/** Races the saved beam to `goal` points, offers what finishes, and returns the fastest time. */
function runEnding({ kernel, task, bestRoutes, ties }: Race, goal: number, effort: Effort): number {
  kernel.restoreBeam();
  while (kernel.numWaiting() > 0) runLap(kernel, goal, effort);

  const routes: Route[] = [];
  while (kernel.takeFinisher()) routes.push(readRoute(kernel, goal));
  const [fastest] = routes;
  if (!fastest) return Infinity;
  bestRoutes.add(fastest);
  task.offer(fastest.angles);

  const lastStep = Math.ceil(finishOf(bestRoutes.to(goal) ?? fastest));
  for (const route of goal === bestRoutes.score ? routes : []) {
    const sharpened = finishOf(route) <= lastStep && ties.sharpen(route, effort.tieDepth);
    if (sharpened) task.offer(sharpened.angles);
  }
  return finishOf(fastest);
}

function runLap(kernel: Kernel, goal: number, { width, numTables }: Effort): void {
  kernel.startLap(goal, numTables);
  while (kernel.runLayer(width) > 0);
}
