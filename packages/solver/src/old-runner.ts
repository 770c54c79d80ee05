/** The one interface through which every command runs a planner, whether it is built in or an outside program. */
import type { PlannerName, Settings } from "./names";
import { formatPlanner } from "./planner-spec";
import type { Solver } from "./solver";

import { type PlannerResult, passOnImprovements, type Task } from "./task";

export type RunnerTask = Pick<Task, "game" | "seed" | "milliseconds" | "signal" | "onPlan">;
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

/** Runs planners at the same time. Only a plan that beats those of all of them is passed on. */
export function runTogether(runners: readonly PlannerRunner[], task: RunnerTask): Promise<PlannerResult[]> {
  const onPlan = passOnImprovements(task);
  return Promise.all(runners.map((run) => run({ ...task, onPlan })));
}
