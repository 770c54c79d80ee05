/** The one interface through which every command runs a planner, whether it is built in or an outside program. */
import type { Body } from "@slalom/protocol";
import type { Game } from "@slalom/sim";
import { isBetter, type ScoredPlan, scorePlan } from "./planner";

interface PlannerIdentity {
  /** The text that names it: `raceline`, `raceline:width=16` or `cmd:./mine`. */
  readonly planner: string;
  /** A hash of the built planners, or of the files that a program's command names. */
  readonly version: string;
}

export type FoundPlan = ScoredPlan & PlannerIdentity;

export interface Task {
  readonly game: Game;
  readonly seed: number;
  readonly milliseconds: number;
  /** One by default. */
  readonly threads?: number;
  /** Ends the planning early, with the best plan so far. */
  readonly signal?: AbortSignal;
  /** Gets each plan that beats all before it in the contest's order. */
  readonly onPlan?: (plan: FoundPlan) => void;

  // The rest is only for programs.
  /** The server's own account of the game. Without one, a program reads `game` as it stands at the reveal. */
  readonly state?: Body<"state">;
  /** Before a deadline, the time to start up comes out of `milliseconds`. Otherwise it comes on top. */
  readonly hasDeadline?: boolean;
  /** The start-up allowance: how long the program may run beyond the budget that it is told. */
  readonly startUpMs?: number;
  /** The folder to run in, if it is not ours. */
  readonly cwd?: string;
  /** Gets standard error as it comes, in whole lines and with the secrets hidden. */
  readonly onStderr?: (lines: string) => void;
}

/** What one planner made of one game. A plan that came before a failure still counts. */
export interface PlannerResult extends PlannerIdentity {
  readonly best: ScoredPlan | null;
  readonly failure: { readonly kind: "crash" | "overrun" | "illegal"; readonly detail: string } | null;
  /** The end of a program's standard error. */
  readonly stderr: string;
}

/** Resolves on time, and never rejects. */
export type RunPlanner = (planner: string, task: Task) => Promise<PlannerResult>;

/** A listener that passes a plan on to the task only if the plan beats flying straight and all earlier plans. */
export function passOnImprovements({ game, onPlan }: Task): (found: FoundPlan) => void {
  let best = scorePlan(game, []);
  return (found) => {
    if (!isBetter(found, best)) return;
    best = found;
    onPlan?.(found);
  };
}

/** Runs planners side by side, on a share of the threads each. Only a plan that beats those of all of them is passed on. */
export function runPlanners(run: RunPlanner, planners: readonly string[], task: Task): Promise<PlannerResult[]> {
  const onPlan = passOnImprovements(task);
  const shares = shareThreads(task.threads ?? 1, planners.length);
  return Promise.all(planners.map((planner, i) => run(planner, { ...task, threads: shares[i], onPlan })));
}

export function shareThreads(threads: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => Math.max(1, Math.ceil((threads - i) / count)));
}
