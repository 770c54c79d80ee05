import type { Game } from "@slalom/sim";
import type { PlannerName, Settings } from "./names";
import type { ScoredPlan } from "./planner";

export interface SolveOptions {
  readonly game: Game;
  /** The time to plan for. */
  readonly milliseconds: number;
  /** Defaults to `raceline`. */
  readonly planner?: PlannerName;
  readonly seed?: number;
  /** Overrides of the planner's own settings. */
  readonly settings?: Settings;
  /** Ends the planning early, with the best plan so far. */
  readonly signal?: AbortSignal;
  /** Gets each plan that beats all before it in the contest's order. */
  readonly onPlan?: (plan: ScoredPlan) => void;
}

export interface Solver {
  /** Resolves by the deadline, always with a legal plan. */
  solve(options: SolveOptions): Promise<ScoredPlan>;
}
