/** One pass: game tables, a beam search along them, and exact routes from what the beam found. */
import { chooseEnding, chooseTarget } from "./choose-target";
import { optimiseTies, takeFinishers } from "./finishers";
import type { GameShape } from "./game-shape";
import { getTime, NO_ROUTE, type Route } from "./route";
import type { Search } from "./search";
import { FULL_REACH, type Target } from "./tables";

export interface PassSize {
  /** How many of the required gates each optional gate may come before. A small reach is quick, but can miss a good order by 20%. */
  readonly reach: number;
  readonly width: number;
  /** Where this is missing, the tables choose the slack that suits the width. */
  readonly slack?: number;
}

/** A pass tries this many spliced routes. Each may end this many steps late, and must promise this much over a known route. */
const SPLICING = { numRoutes: 3, lateness: 1, leastGain: 0.02 };

/** Finds a route, splices its stretches with those of earlier ones, and fits the ending to the time. Returns whether it found a route. */
export function runPass(search: Search, shape: GameShape, size: PassSize): boolean {
  const { course, state, tables } = search;
  state.receive();
  const target = chooseTarget(search, shape);
  const found = findRoute(search, shape, target, size);
  if (!found) return false;
  state.markTried(target.goal);
  tables.calibrate(shape, course.countPoints(found), getTime(found));
  state.receive();
  let route: Route | undefined = splice(search, size) ?? found;
  const goals = new Set([course.countPoints(route)]);
  while (route) {
    const ending = chooseEnding(search, shape, route);
    if (!ending || goals.has(ending.goal)) break;
    goals.add(ending.goal);
    route = findRoute(search, shape, ending, size);
  }
  return true;
}

export function findRoute(search: Search, shape: GameShape, target: Target, size: PassSize): Route | undefined {
  const { kernel, parameters, tables, timeLeft } = search;
  const startedWith = timeLeft();
  if (!tables.fillGameTables(shape, target, size.width, size.slack)) return undefined;
  if (!kernel.runBeam(target.goal, size.width)) return undefined;
  // A route from a small table is soon replaced, so its ties are not worth any time.
  const tieMilliseconds = parameters.endingShare * (startedWith - timeLeft());
  return takeFinishers(search, target, size.reach === FULL_REACH ? tieMilliseconds : undefined);
}

/** Solves the spliced routes that promise to be the fastest to their points. Returns the one with the most points. */
function splice(search: Search, { reach }: PassSize): Route | undefined {
  const { course, planLength, splicer, state, tieBreaker } = search;
  let best: Route | undefined;
  for (const spliced of splicer.findRoutes(planLength + SPLICING.lateness, SPLICING.numRoutes)) {
    const points = course.countPoints(spliced);
    const known = getTime(state.listFastest(points)[0] ?? NO_ROUTE);
    if (points < state.score || getTime(spliced) > known - SPLICING.leastGain) continue;
    const mended = tieBreaker.mend(spliced, Math.min(known, planLength + 3 * SPLICING.lateness));
    if (!mended) continue;
    const route = tieBreaker.hasten(mended);
    state.add(route);
    if (reach === FULL_REACH && points === state.score) optimiseTies(search, route);
    best ??= route;
  }
  return best;
}
