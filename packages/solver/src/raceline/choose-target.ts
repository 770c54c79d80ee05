/** Chooses what a pass looks for: one point more than the best route has, or the same points sooner. */
import type { GameShape } from "./game-shape";
import { getTime, NO_ROUTE } from "./route";
import type { Search } from "./search";
import type { Target } from "./tables";

/** A goal that no pass has tried may be this many steps nearer than the tables say. */
const UNTRIED_OPTIMISM = 4;

/** The highest goal that the tables expect to be reached in time, or the best score if that is higher. */
function findLikelyGoal({ planLength, state, tables }: Search, shape: GameShape): number {
  return Math.max(state.score, shape.findGoal(planLength - tables.measureBias(shape, state)));
}

/** Whether no pass has found a route to the likely goal yet. */
export function isUntried(search: Search, shape: GameShape): boolean {
  return !search.state.hasTried(findLikelyGoal(search, shape));
}

export function chooseTarget(search: Search, shape: GameShape): Target {
  const { course, parameters, random, state } = search;
  const goal = chooseGoal(search, shape);
  // The best route may be slower than others, and win only by its ending. Half of the passes then ban the faster endings.
  const known = state.listFastest(goal);
  const bestEnding = course.countLastLap(state.best ?? NO_ROUTE);
  const bestRank = goal === state.score ? known.findIndex((route) => course.countLastLap(route) === bestEnding) : -1;
  const rank = bestRank > 0 && random() < 0.5 ? bestRank : 0;
  const guide = rank === bestRank && random() < 0.5 ? state.best : known[rank];
  return {
    goal,
    guide: (random() < parameters.guideShare && guide) || NO_ROUTE,
    bannedEndings: new Set(known.slice(0, rank).map((route) => course.countLastLap(route))),
  };
}

function chooseGoal(search: Search, shape: GameShape): number {
  const { parameters, planLength, random, state, tables } = search;
  const likely = findLikelyGoal(search, shape);
  if (!state.hasTried(likely)) return likely;
  const higher = state.score + 1;
  const expected = shape.getCost(higher) + tables.measureBias(shape, state);
  if (!state.hasTried(higher)) return expected < planLength + UNTRIED_OPTIMISM ? higher : state.score;
  const lateness = Math.min(getTime(state.listFastest(higher)[0] ?? NO_ROUTE), expected + 1) - planLength;
  const share = parameters.higherGoalShare * Math.exp(-Math.max(0, lateness) / parameters.higherGoalSteps);
  return random() < share ? higher : state.score;
}
