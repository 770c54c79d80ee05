import type { Point, Random } from "@slalom/sim";
import { describeTrouble, type PlannerResult, type PlannerRunner, type PolicyName } from "@slalom/solver";

/** One build of the planners and the target policies. One build plays a game from its start to its end. */
export interface Planners {
  readonly version: string;
  /** The named planners, ready to run side by side. */
  runnersFor(names: readonly string[]): PlannerRunner[];
  chooseOptional(policy: PolicyName, required: readonly Point[], random: Random): Point | Promise<Point>;
}

export interface PlannerSource {
  /** The version that `take` would give now. */
  readonly version: string;
  /** Called at the start of each game. The planners that it gave before are then no longer in use. */
  take(): Planners;
  /** Told when the built-in planners that `take` last gave have found no plan that scores. */
  reportFailure?(cause: string): void;
}

/** Says in one line why a planner gave no plan that scores, or why it ended badly. */
export function describeFailure(result: PlannerResult): string {
  return `${result.planner} failed: ${describeTrouble(result) ?? "it did no better than flying straight"}`;
}
