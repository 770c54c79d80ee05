/** What a `Runner` and its threads say to each other. A runner also starts the planner threads of other builds, so fields are only ever added. */
import type { Point } from "@slalom/sim";
import type { PlannerName } from "./names";
import type { RunOptions, ScoredPlan } from "./planner";
import type { PlannerResult, Task } from "./task";

export interface Call {
  /** The threads that share a game get the same id. */
  readonly id: string;
  /** One shared cell, in `process.hrtime` nanoseconds, which the runner zeroes to stop the work early. */
  readonly deadline: BigInt64Array;
}

/** One game for a planner thread. */
export type Assignment = Call &
  Pick<RunOptions, "game" | "seed" | "settings"> & { planner: PlannerName; index: number };
export type TargetRequest = Call & { policy: string; required: readonly Point[]; seed: number };
/** One game for the program thread. The id alone stops the program. */
export type ProgramJob = Call & { planner: string; task: Task; wantsStderr: boolean };

/** A better plan, or more of a program's standard error. A report with neither is the last one of its call. */
export interface Report {
  readonly id: string;
  /** A program's plan names the program's version. */
  readonly plan?: ScoredPlan & { readonly version?: string };
  readonly stderr?: string;
  readonly result?: PlannerResult;
  readonly target?: Point;
}

export function readTimeLeft(deadline: BigInt64Array): number {
  return Number(Atomics.load(deadline, 0) - process.hrtime.bigint()) / 1e6;
}
