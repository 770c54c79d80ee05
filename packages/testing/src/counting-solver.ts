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
