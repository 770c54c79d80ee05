import { GAME } from "@slalom/protocol";
import { InputError } from "@slalom/runtime";
import { BOUND, type Game, isLegalPlan, PLAN_LENGTH, type Plan } from "@slalom/sim";

/** The kernel has fixed buffers and no bounds checks, so nothing outside its limits may reach it. */
export function checkGame(game: Game): void {
  const { error } = GAME.safeParse(game);
  if (error) throw new InputError(error.issues[0]?.message);
}

/** Why the plan route would refuse a plan, if it would. */
export function whyIllegal(plan: Plan): string | undefined {
  if (plan.length !== PLAN_LENGTH) return `it has ${plan.length} angles, not ${PLAN_LENGTH}`;
  return isLegalPlan(plan) ? undefined : `an angle is not strictly within ±${BOUND}`;
}
