import type { Point } from "@slalom/sim";
import { type Build, describeTrouble, type PlannerResult, type RunPlanner } from "@slalom/solver";

/** One build of the planners and the target policies, ready to run. */
export interface Planners {
  readonly version: string;
  readonly run: RunPlanner;
  chooseOptional(policy: string, required: readonly Point[], seed: number): Point | Promise<Point>;
  /** Starts the threads that these planners will need. */
  prepare?(planners: readonly string[], threads: number): void;
  close?(): Promise<void>;
}

export type OpenPlanners = (build: Build) => Planners;

/** Says in one line why a planner gave no plan that scores, or why it ended badly. */
export function describeFailure(result: PlannerResult): string {
  return `${result.planner} failed: ${describeTrouble(result) ?? "it did no better than flying straight"}`;
}
