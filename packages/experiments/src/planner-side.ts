import {
  MAX_SECONDS,
  MAX_THREADS,
  type PlannerName,
  parseBuiltInPlanner,
  type Settings,
  type SettingsScope,
} from "@slalom/solver";

export interface Budget {
  readonly seconds: number;
  readonly threads: number;
}

export interface PlannerSide extends Budget {
  readonly planner: PlannerName;
  readonly settings: Settings;
}

const BUDGET_SETTINGS = {
  seconds: { min: 0.001, max: MAX_SECONDS },
  threads: { min: 1, max: MAX_THREADS, isWhole: true },
};

/** Reads `NAME` or `NAME:key=value,key=value`. */
export function parsePlannerSide(text: string, defaults: Budget, scope?: SettingsScope): PlannerSide {
  const { planner, settings: all } = parseBuiltInPlanner(text, { ...scope, extraSettings: BUDGET_SETTINGS });
  const { seconds = defaults.seconds, threads = defaults.threads, ...settings } = all;
  return { planner, seconds, threads, settings };
}
