/** What a `Runner` and its threads say to each other. A runner also starts the planner threads of other builds, so fields are only ever added. */
import type { Game, Point } from "@slalom/sim";
import type { PlannerName, Settings } from "./names";
import type { ScoredPlan } from "./planner";
import type { Program } from "./programs/command";
import type { PlannerResult, Task } from "./task";

/** One game for a planner thread. The threads that share a game get the same id. */
export interface Assignment {
  readonly id: string;
  readonly game: Game;
  readonly planner: PlannerName;
  readonly seed: number;
  readonly settings?: Settings;
  readonly index: number;
  /** One shared cell, in `process.hrtime` nanoseconds, which the runner zeroes to stop the work early. */
  readonly deadline: BigInt64Array;
}

export interface TargetRequest {
  readonly id: string;
  readonly policy: string;
  readonly required: readonly Point[];
  readonly seed: number;
}

export interface ProgramJob {
  readonly id: string;
  readonly program: Program;
  readonly task: Task;
  /** By `readSharedClock`. */
  readonly sentAt: number;
  readonly wantsStderr: boolean;
}

export interface Cancellation {
  readonly id: string;
  readonly isCancelled: true;
}

export type Request = Assignment | TargetRequest | ProgramJob | Cancellation;

/** A better plan, or more of a program's standard error. A report with neither is the last one of its request. */
export interface Report {
  readonly id: string;
  readonly plan?: ScoredPlan;
  readonly stderr?: string;
  /** Of the program that found the plan. */
  readonly version?: string;
  readonly result?: PlannerResult;
  readonly target?: Point;
}

export interface ThreadSetup {
  /** One shared cell, which is 0 until the thread has loaded, and then counts up while the thread is well. */
  readonly heartbeat: Int32Array;
  readonly isBackground: boolean;
}

/** Milliseconds on a monotonic clock that is the same in every thread. */
export const readSharedClock = (): number => Number(process.hrtime.bigint()) / 1e6;
