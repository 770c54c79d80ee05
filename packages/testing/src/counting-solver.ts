import { runPlanner } from "@slalom/solver/planner";
import { PLANNERS } from "@slalom/solver/planners";

const LOOKS = { raceline: 400, other: 1500 };
const known = new Map();

/** A real planner's ever better plans, after a fixed number of looks at its clock: the same on any machine. */
export function plansFor(game, planner = "raceline") {
  const key = JSON.stringify([game.required, game.optional, planner]);
  if (!known.has(key)) {
    const plans = [];
    let left = LOOKS[planner] ?? LOOKS.other;
    const best = runPlanner(PLANNERS[planner], {
      game,
      seed: 1,
      timeLeft: () => left--,
      onPlan: (plan) => plans.push(plan),
    });
    known.set(key, plans.length > 0 ? plans : [best]);
  }
  return known.get(key);
}

/** Given a clock, it spreads those plans over the first half of its budget, and uses up the rest as a planner would. */
export function countingSolver(clock) {
  return {
    solve: async ({ game, planner, milliseconds, signal, onPlan }) => {
      const [plans, startedAt] = [plansFor(game, planner), clock?.now()];
      for (const [i, plan] of plans.entries()) {
        await clock?.sleepUntil(startedAt + (milliseconds / 2) * ((i + 1) / plans.length) ** 2, signal);
        if (!signal?.aborted) onPlan?.(plan);
      }
      await clock?.sleepUntil(startedAt + milliseconds, signal);
      return plans.at(-1);
    },
  };
}
