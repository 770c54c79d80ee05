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

/** Whether no pass has aimed at the likely goal yet. */
export function isUntried(search: Search, shape: GameShape): boolean {
  return !search.state.hasTried(findLikelyGoal(search, shape));
}

export function chooseTarget(search: Search, shape: GameShape): Target {
  const { course, parameters, random, state } = search;
  const goal = chooseGoal(search, shape);
  state.markTried(goal);
  // A slower route with another last lap may still win the tie-break, and it is found only once the faster ones are banned.
  const known = state.listFastest(goal);
  const useful = known.filter((route, rank) => rank === 0 || getTime(route) < state.getLatestUsefulTime(goal));
  const canFindMore = useful.length === known.length && getTime(known[0] ?? NO_ROUTE) < state.getLatestUsefulTime(goal);
  const numOthers = useful.length - 1 + Number(canFindMore);
  const bestRank = known.findIndex(
    (route) => course.countLastLap(route) === course.countLastLap(state.best ?? NO_ROUTE),
  );
  let rank = 0;
  if (numOthers > 0 && random() < parameters.otherEndingShare) rank = 1 + Math.floor(random() * numOthers);
  else if (goal === state.score && random() < 0.5) rank = Math.max(0, bestRank);
  const guide = goal === state.score && rank === bestRank && random() < 0.5 ? state.best : known[rank];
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
  return state.score === 0 || random() < share ? higher : state.score;
}
