import type { chooseOptional, PlannerRunner } from "@slalom/solver";

/** One build of the planners and the target policies. A game is played by one from start to end. */
export interface Planners {
  readonly version: string;
  /** These planners, ready to run side by side. */
  readonly runnersFor: (names: readonly string[]) => PlannerRunner[];
  readonly chooseOptional: typeof chooseOptional;
}

export interface PlannerSource {
  /** The version that `take` would give now. */
  readonly version: string;
  /** Called at the start of each game. What it gave before is then no longer in use. */
  take(): Planners;
}
