import { InputError } from "@slalom/runtime";
import { BOUND, type Game, MAX_OPTIONAL, MAX_RADIUS, MAX_REQUIRED } from "@slalom/sim";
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

export function checkGame({ radius, required, optional }: Game): void {
  if (required.length < 1 || required.length > MAX_REQUIRED)
    throw new InputError(`a game has 1 to ${MAX_REQUIRED} required targets, not ${required.length}`);
  if (optional.length > MAX_OPTIONAL)
    throw new InputError(`a game has at most ${MAX_OPTIONAL} optional targets, not ${optional.length}`);
  if (!(radius > 0 && radius <= MAX_RADIUS))
    throw new InputError(`a game's radius is above 0 and at most ${MAX_RADIUS}, not ${radius}`);
  // The edge is let through, since a server's 9.99999999999999999 parses to it.
  const outside = [...required, ...optional].find(({ x, y }) => !(Math.abs(x) <= BOUND && Math.abs(y) <= BOUND));
  if (outside)
    throw new InputError(`a game's targets lie within ±${BOUND}, and one is at (${outside.x}, ${outside.y})`);
}
