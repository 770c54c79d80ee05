// What users can choose between. This file has no imports, so that a browser can have it too.

export const PLANNER_NAMES = ["raceline", "beam", "stop-and-go", "sample"] as const;
export type PlannerName = (typeof PLANNER_NAMES)[number];
export const DEFAULT_PLANNER: PlannerName = "raceline";

/** Stored in place of a planner, for the plan that the bot sends when no planner has given one. */
export const STAND_IN = "fly-straight";

export const POLICY_NAMES = ["random", "corner", "centre", "beside"] as const;
export type PolicyName = (typeof POLICY_NAMES)[number];
export const DEFAULT_POLICY: PolicyName = "random";

/** Kinds of generated game, by where the optional targets lie. */
export const FAMILY_NAMES = ["inner", "wide", "mixed", "corner", "cluster", "few"] as const;
export type Family = (typeof FAMILY_NAMES)[number];

export const MAX_SECONDS = 3600;
export const MAX_THREADS = 256;

export type Settings = Readonly<Record<string, number>>;

/** The settings that an experiment may override, with their least and greatest values. */
export const PLANNER_SETTINGS: Readonly<Record<PlannerName, Readonly<Record<string, readonly [number, number]>>>> = {
  raceline: { width: [1, 256], tables: [1, 4], noise: [0, 5], greed: [0, 2], ties: [1, 400] },
  beam: { width: [1, 2048] },
  "stop-and-go": {},
  sample: {},
};
