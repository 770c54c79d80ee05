// What users can choose between. This file needs nothing of Node, so that a browser can load it too.
import { RACELINE_PARAMETERS } from "./raceline/parameters";

export const PLANNER_NAMES = ["raceline", "beam", "stop-and-go", "sample"] as const;
export type PlannerName = (typeof PLANNER_NAMES)[number];
export const DEFAULT_PLANNER: PlannerName = "raceline";

/** Stored in place of a planner, for the plan that the bot sends when no planner has given one. */
export const STAND_IN = "fly-straight";

/** How the plans of a built-in planner are labelled when it plays in place of the chosen planners. */
export const labelFallback = (planner: PlannerName): string => `${planner} (fallback)`;

export const POLICY_NAMES = ["random", "corner", "centre", "beside", "crowd"] as const;
export type PolicyName = (typeof POLICY_NAMES)[number];
export const DEFAULT_POLICY: PolicyName = "random";

export * from "./families";

export const MAX_SECONDS = 3600;
export const MAX_THREADS = 256;

export type Settings = Readonly<Record<string, number>>;

/** A number that a user can set, as in `raceline:width=16`. */
interface SettingDeclaration {
  readonly min: number;
  readonly max: number;
  readonly isWhole?: boolean;
  /** The planner's own value, where it has a fixed one. */
  readonly default?: number;
  readonly description?: string;
}

export type SettingDeclarations = Readonly<Record<string, SettingDeclaration>>;

export const PLANNER_SETTINGS: Readonly<Record<PlannerName, SettingDeclarations>> = {
  raceline: RACELINE_PARAMETERS,
  beam: {
    width: {
      min: 1,
      max: 2048,
      default: 2048,
      isWhole: true,
      description: "The most partial plans that the search keeps",
    },
  },
  "stop-and-go": {},
  sample: {},
};
