/** The one interface through which every command runs a planner, whether it is built in or an outside program. */
import type { Game } from "@slalom/sim";
import type { PlannerName, Settings } from "./names";
import { isBetter, type ScoredPlan, scorePlan } from "./planner";
import { formatPlanner } from "./planner-spec";
import type { Solver } from "./solver";

export interface PlannerIdentity {
  /** As `formatPlanner` writes it: `raceline`, `raceline:width=16` or `cmd:./mine`. */
  readonly planner: string;
  /** A hash of the built planners, or of the files that a program's command names. */
  readonly version: string;
}

export type FoundPlan = ScoredPlan & PlannerIdentity;

export interface RunnerTask {
  readonly game: Game;
  readonly seed: number;
  readonly milliseconds: number;
  readonly signal?: AbortSignal;
  /** Gets each plan that beats all before it in the contest's order. */
  readonly onPlan?: (plan: FoundPlan) => void;
}

export interface PlannerFailure {
  readonly kind: "crash" | "overrun" | "illegal";
  readonly detail: string;
}

/** What one planner made of one game. A plan that came before a failure still counts. */
export interface PlannerResult extends PlannerIdentity {
  readonly best: ScoredPlan | null;
  readonly failure: PlannerFailure | null;
  /** The end of a program's standard error. */
  readonly stderr: string;
}

export type PlannerRunner = (task: RunnerTask) => Promise<PlannerResult>;

export function makeBuiltInRunner(
  solver: Solver,
  { planner, version, settings = {} }: { planner: PlannerName; version: string; settings?: Settings },
): PlannerRunner {
  const identity = { planner: formatPlanner({ kind: "built-in", planner, settings }), version };
  const { seed: seedOffset = 0, ...ownSettings } = settings;
  return async ({ onPlan, seed, ...task }) => {
    const best = await solver.solve({
      ...task,
      planner,
      seed: seed + seedOffset,
      settings: ownSettings,
      onPlan: (plan) => onPlan?.({ ...plan, ...identity }),
    });
    return { ...identity, best, failure: null, stderr: "" };
  };
}

/** A listener that passes a plan on to the task only if the plan beats flying straight and all earlier plans. */
export function passOnImprovements({ game, onPlan }: RunnerTask): (found: FoundPlan) => void {
  let best = scorePlan(game, []);
  return (found) => {
    if (!isBetter(found, best)) return;
    best = found;
    onPlan?.(found);
  };
}

/** Runs planners at the same time. Only a plan that beats those of all of them is passed on. */
export function runTogether(runners: readonly PlannerRunner[], task: RunnerTask): Promise<PlannerResult[]> {
  const onPlan = passOnImprovements(task);
  return Promise.all(runners.map((run) => run({ ...task, onPlan })));
}
