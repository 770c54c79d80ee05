/** One pass of the beam, from the origin or the end of a lap to the end of the game. */
import { PLAN_LENGTH } from "@slalom/sim";
import type { Findings } from "./findings";
import type { Kernel } from "./kernel";
import { type Flight, finishOf, readFlight, writeFlight } from "./route";

/** As in `kernel/table.ts`. */
const NO_GOAL = 1000;
/** The last dash gains about a point on the mid-game pace, since it need not brake or turn. */
const DASH_GAIN = 1;
/** A first guess of the goal is seldom off by more than two. */
const MAX_ENDINGS = 5;
/** So many of the best runners at the end of each lap go into the graph. */
const KEPT_RUNNERS = 8;

export interface Effort {
  /** Moves flown in each layer. */
  readonly width: number;
  /** The lower it is, the more of those go into shaking good moves, and the fewer into other orders. */
  readonly retryHandicap: number;
  /** In steps: runners that differ only in time go on side by side if they are this far apart. */
  readonly phase: number;
  /** A pass that has not reached the last lap after this many stops, and leaves its laps to the chains. */
  readonly maxLaps: number;
  /** Tables of endings usually serve many passes, and so are made without any one round's noise. */
  readonly hasNoisyEndings: boolean;
  /** How many different scores at the start of the last lap get a table of their own. */
  readonly numTables: number;
  /** How many hits, from the last one back, to bend for ties. */
  readonly tieDepth: number;
}

/** A flight that is about to end a lap or, with `next`, one that is in the middle of a lap. */
export interface Start extends Flight {
  readonly next?: { readonly gate: number; readonly time: number };
}

/** With no `start`, from the origin. */
export function race(findings: Findings, start: Start | undefined, effort: Effort): void {
  const { kernel, task, bestRoutes, longestEnding } = findings;
  const pointsLeft = (): number => (PLAN_LENGTH - kernel.leaderTime()) / kernel.splinePace() + DASH_GAIN;
  startBeam(kernel, start);
  for (let lap = 0; kernel.numWaiting() > 0 && pointsLeft() > longestEnding; lap++) {
    if (lap === effort.maxLaps) return;
    runLap(kernel, NO_GOAL, effort);
    kernel.saveBeam();
    for (let i = 0; i < KEPT_RUNNERS && kernel.takeWaiting(); i++) findings.addLap(readFlight(kernel));
    kernel.restoreBeam();
  }
  if (kernel.numWaiting() === 0) return;

  kernel.muteNoise(!effort.hasNoisyEndings);
  const tried = new Set<number>();
  let goal = Math.max(bestRoutes.score + 1, kernel.leaderPoints() + Math.floor(pointsLeft()) - 1);
  while (!tried.has(goal) && tried.size < MAX_ENDINGS && goal >= bestRoutes.score && task.timeLeft() > 0) {
    tried.add(goal);
    const spare = PLAN_LENGTH - runEnding(findings, goal, effort);
    // Short of one more point by the time of two, this pass will not take the last point sooner either.
    if (spare < -2 * kernel.splinePace() && goal === bestRoutes.score + 1) break;
    goal = spare < 0 ? goal - 1 : goal + Math.max(1, Math.floor(spare / kernel.splinePace()));
  }
  kernel.muteNoise(false);
}

export function startBeam(kernel: Kernel, start: Start | undefined): void {
  kernel.clearBeam();
  if (start) {
    writeFlight(kernel, start);
    if (start.next) kernel.startInLap(start.next.gate, start.next.time - finishOf(start));
    else kernel.startOnRoute();
  } else {
    kernel.startAtOrigin();
  }
  kernel.saveBeam();
}

/** Races the saved beam to `goal` points, and returns the fastest time. */
export function runEnding(findings: Findings, goal: number, effort: Effort): number {
  const { kernel } = findings;
  kernel.restoreBeam();
  while (kernel.numWaiting() > 0) runLap(kernel, goal, effort);
  let fastest = Infinity;
  while (kernel.takeFinisher()) {
    const route = { goal, ...readFlight(kernel) };
    fastest = Math.min(fastest, finishOf(route));
    findings.addRoute(route, effort.tieDepth);
  }
  return fastest;
}

function runLap(kernel: Kernel, goal: number, { width, retryHandicap, phase, numTables }: Effort): void {
  kernel.startLap(goal, numTables);
  while (kernel.runLayer(width, retryHandicap, phase) > 0);
}
