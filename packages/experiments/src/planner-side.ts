import { InputError } from "@slalom/sim";
import {
  MAX_SECONDS,
  MAX_THREADS,
  PLANNER_NAMES,
  PLANNER_SETTINGS,
  type PlannerName,
  type Settings,
} from "@slalom/solver";

export interface Budget {
  readonly seconds: number;
  readonly threads: number;
}

export interface PlannerSide extends Budget {
  readonly planner: PlannerName;
  readonly settings: Settings;
}

/** Any planner takes these. `seed` is added to each game's, so that two sides can draw different numbers. */
export const SHARED_SETTINGS = { seed: [0, 1e6] } as const;
const BUDGET_SETTINGS = { seconds: [0.001, MAX_SECONDS], threads: [1, MAX_THREADS] } as const;

/** Reads `NAME` or `NAME:key=value,key=value`. */
export function parsePlannerSide(text: string, defaults: Budget): PlannerSide {
  const [name, list] = text.split(/:(.*)/s);
  const planner = PLANNER_NAMES.find((each) => each === name);
  if (!planner)
    throw new InputError(`there is no planner ${JSON.stringify(name)}: choose from ${PLANNER_NAMES.join(", ")}`);

  const ranges = new Map(Object.entries({ ...BUDGET_SETTINGS, ...SHARED_SETTINGS, ...PLANNER_SETTINGS[planner] }));
  const entries = (list ? list.split(",") : []).map((item): [string, number] => {
    const [key = "", value = ""] = item.split("=").map((part) => part.trim());
    const range = ranges.get(key);
    if (!range)
      throw new InputError(`${planner} has no setting ${JSON.stringify(key)}: it has ${[...ranges.keys()].join(", ")}`);
    if (value === "" || !(Number(value) >= range[0] && Number(value) <= range[1])) {
      throw new InputError(`${key} must be a number from ${range[0]} to ${range[1]}, not ${JSON.stringify(value)}`);
    }
    return [key, Number(value)];
  });
  const { seconds = defaults.seconds, threads = defaults.threads, ...settings } = Object.fromEntries(entries);
  return { planner, seconds, threads: Math.floor(threads), settings };
}
