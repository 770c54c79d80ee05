/** Chooses what a pass looks for: one point more than the best route has, or the same points sooner. */
import type { Course } from "./course";
import type { GameShape } from "./game-shape";
import { cutRoute, getTime, NO_ROUTE, type Route } from "./route";
import type { Search } from "./search";
import type { Target } from "./tables";

/** A goal that no pass has tried may be this many steps nearer than the tables say. */
const UNTRIED_OPTIMISM = 4;
/** A new ending may be this many steps faster than the tables say. */
const ENDING_OPTIMISM = 0.7;

/** The highest goal that the tables expect to be reached in time, or the best score if that is higher. */
function findLikelyGoal({ planLength, state, tables }: Search, shape: GameShape): number {
  return Math.max(state.score, shape.findGoal(planLength - tables.measureBias(shape, state)));
}

/** Whether no pass has found a route to the likely goal yet. */
export function isUntried(search: Search, shape: GameShape): boolean {
  return !search.state.hasTried(findLikelyGoal(search, shape));
}

export function chooseTarget(search: Search, shape: GameShape): Target {
  const { course, random, state } = search;
  const goal = chooseGoal(search, shape);
  // The best route may be slower than others, and win only by its ending. Half of the passes then ban the faster endings.
  const known = state.listFastest(goal);
  const bestEnding = course.countLastLap(state.best ?? NO_ROUTE);
  const bestRank = goal === state.score ? known.findIndex((route) => course.countLastLap(route) === bestEnding) : -1;
  const rank = bestRank > 0 && random() < 0.5 ? bestRank : 0;
  const guide = rank === bestRank && random() < 0.5 ? state.best : known[rank];
  return {
    goal,
    guide: guide ?? NO_ROUTE,
    keptHits: 0,
    bannedEndings: new Set(known.slice(0, rank).map((route) => course.countLastLap(route))),
  };
}

/**
 * Where a route ends too soon or too late, a quick pass can keep its first laps, and aim at the number of points that fits.
 * Returns nothing if that number is the route's own, is lower than the best score, or is that score and has had a whole pass.
 */
export function chooseEnding(
  { course, planLength, state }: Search,
  shape: GameShape,
  route: Route,
): Target | undefined {
  const start = keepLaps(course, route, course.countPoints(cutRoute(route, planLength)) - course.lapPoints / 2);
  if (!start) return undefined;
  const kept = course.countPoints(start.guide);
  const points = course.countPoints(route);
  const goal = kept + shape.findGoal(shape.getCost(points - kept) + planLength - getTime(route) + ENDING_OPTIMISM);
  if (goal === points || goal < state.score || (goal === state.score && state.hasTried(goal))) return undefined;
  return { ...start, goal };
}

/** Keeps as many whole laps of a route as take at most `points` together. */
export function keepLaps(course: Course, route: Route, points: number): Omit<Target, "goal"> | undefined {
  const last = course.listPositions(route).findLastIndex((each) => each.lapGates === 0 && each.points <= points);
  if (last < 0) return undefined;
  return { guide: cutRoute(route, getTime(route, last)), keptHits: last + 1, bannedEndings: new Set() };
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
