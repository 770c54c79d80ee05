import { InputError } from "@slalom/runtime";
import { checkGame } from "./check-game";
import { DEFAULT_PLANNER, PLANNER_SETTINGS } from "./names";
import { parsePlannerName } from "./planner-spec";
import type { SolveOptions } from "./solver";

/** The kernel has fixed buffers and no bounds checks, so nothing outside its limits may reach it. */
export function checkSolveOptions({
  game,
  milliseconds,
  planner = DEFAULT_PLANNER,
  settings = {},
}: SolveOptions): void {
  checkGame(game);
  if (!Number.isFinite(milliseconds)) throw new InputError(`milliseconds must be a finite number, not ${milliseconds}`);
  for (const [name, { min, max }] of Object.entries(PLANNER_SETTINGS[parsePlannerName(planner)])) {
    const value = settings[name] ?? min;
    if (!(value >= min && value <= max)) throw new InputError(`${name} must be from ${min} to ${max}, not ${value}`);
  }
}
