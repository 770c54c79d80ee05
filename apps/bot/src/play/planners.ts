import type { chooseOptional, Solver } from "@slalom/solver";

/** One build of the planners and the target policies. A game is played by one from start to end. */
export interface Planners {
  readonly version: string;
  readonly solver: Solver;
  readonly chooseOptional: typeof chooseOptional;
}

export interface PlannerSource {
  /** The version that `take` would give now. */
  readonly version: string;
  /** Called at the start of each game. What it gave before is then no longer in use. */
  take(): Planners;
}
