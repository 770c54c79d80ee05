import type { Game } from "@slalom/sim";
import type { PlannerName, Settings } from "./names";
import type { ScoredPlan } from "./planner";

/** One game for one of a pool's threads to plan. */
export interface Assignment {
  readonly id: string;
  readonly game: Game;
  readonly planner: PlannerName;
  readonly seed: number;
  readonly settings?: Settings;
  readonly index: number;
  /** One shared cell, in `process.hrtime` nanoseconds, which the pool zeroes to stop the work early. */
  readonly deadline: BigInt64Array;
}

/** A better plan or, with none, the end of the assignment. */
export interface Report {
  readonly id: string;
  readonly plan?: ScoredPlan;
}

export interface ThreadSetup {
  /** One shared cell, which is 0 until the thread has loaded, and counts up whenever a planner looks at its clock. */
  readonly heartbeat: Int32Array;
  readonly isBackground: boolean;
}
