/**
 * Makes routes exact, and optimises them for the tie-break.
 *
 * Only the step of a point counts, so the last hit has slack until its step ends. That slack is spent on moving the hit
 * before it into an earlier step, what is left is spent on the hit before that, and so on. Between strong planners a
 * tie often goes on for twenty points and more.
 */
import type { Course } from "./course";
import type { Kernel } from "./kernel";
import type { Parameters } from "./parameters";
import { getTime, joinRoutes, type Route, readRoute, writeRoute } from "./route";

/** A joint needs this many hits after it to close its gap. */
const SHORTEST_ENDING = 4;
/** Where a whole route cannot be made faster, this many of its last hits often can. */
const TAIL_HITS = 12;

export class TieBreaker {
  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly parameters: Parameters,
    private readonly isTimeUp: () => boolean,
  ) {}

  /** Changes the route from a little before hit `firstHit` on, so that its last hit is as early as can be, and before `limit`. */
  minimiseTime(route: Route, firstHit: number, limit: number): Route | undefined {
    return this.solve(route, firstHit, route.hits.length - 1, Infinity, limit);
  }

  /** Makes a route pass through all its gates and end before `limit`, with as little change as can be. */
  mend(route: Route, limit: number): Route | undefined {
    return this.solve(route, 0, this.kernel.NO_OBJECTIVE.value, Infinity, limit);
  }

  /** Makes an exact route faster if it can. */
  hasten(route: Route): Route {
    const limit = getTime(route) + 0.01;
    const tail = Math.max(0, route.hits.length - TAIL_HITS);
    return this.minimiseTime(route, 0, limit) ?? this.minimiseTime(route, tail, limit) ?? route;
  }

  /**
   * Works back through the last hits, or with `isThorough` through all, and moves each into an earlier step where it can. No hit after
   * it gets a later step. `rival` lists the steps of the points to beat, and nothing is returned as soon as the route has lost to them.
   */
  optimise(start: Route, rival: readonly number[], isThorough: boolean): Route | undefined {
    let route = start;
    let isAhead = false;
    let point = 0;
    const last = route.hits.length - 1;
    const depth = isThorough ? Infinity : this.parameters.tieDepth;
    for (let index = last; index >= 0 && index > last - depth && !this.isTimeUp(); index--) {
      const rivalStep = isAhead ? Infinity : (rival.at(-1 - point) ?? Infinity);
      // A close group that suits only one fraction of a step leaves slack before it, so far back a hit may still move far.
      const reach = isThorough ? Infinity : this.measureReach(last - index);
      const time = getTime(route, index);
      const limit = Math.min(Math.ceil(time) - 1, rivalStep);
      if (index < last && limit > 0 && time - limit < reach)
        route = this.advanceHit(route, index, limit, isThorough || limit === rivalStep) ?? route;

      const step = Math.ceil(getTime(route, index));
      for (let left = this.course.getPoints(route.hits[index]?.gate ?? 0); left > 0 && !isAhead; left--, point++) {
        if (step > (rival.at(-1 - point) ?? Infinity)) return undefined;
        isAhead = step < (rival.at(-1 - point) ?? Infinity);
      }
    }
    return route;
  }

  /** Moves a hit to `limit` or before. With `isThorough`, a near miss is tried again, and may then change the whole route. */
  private advanceHit(route: Route, index: number, limit: number, isThorough: boolean): Route | undefined {
    const found = this.solve(route, index, index, index, limit + (isThorough ? this.parameters.nearMiss : 0));
    return found && getTime(found, index) > limit ? this.solve(found, 0, index, index, limit) : found;
  }

  /** How far the hit that is `back` places before the last can be hoped to move. The slack shrinks with every due hit. */
  measureReach(back: number): number {
    return Math.max(this.parameters.leastReach, this.parameters.tieReach / Math.sqrt(back));
  }

  /** Gives `ending` the beginning of `start`, from where `start` leads by the most after `firstHit`. Every later hit keeps its step. */
  keepEnding(start: Route, ending: Route, firstHit = 0): Route | undefined {
    const positions = this.course.listPositions(ending);
    let best = { lead: this.parameters.leastLead, startIndex: -1, endingIndex: -1 };
    for (const [startIndex, { points, lapGates }] of this.course.listPositions(start).entries()) {
      const endingIndex = positions.findIndex((each) => each.points === points && each.lapGates === lapGates);
      if (endingIndex < firstHit || endingIndex >= positions.length - SHORTEST_ENDING) continue;
      // The lead at one hit alone may only borrow from the legs around it.
      const leads = [-1, 0, 1].map((offset) => {
        const own = start.hits[startIndex + offset];
        const other = ending.hits[endingIndex + offset];
        return own && other && own.gate === other.gate ? other.time - own.time : -Infinity;
      });
      const lead = Math.min(...leads);
      if (lead > best.lead) best = { lead, startIndex, endingIndex };
    }
    if (best.startIndex < 0) return undefined;
    const joined = joinRoutes(start, best.startIndex, ending, best.endingIndex);
    return this.solve(joined, best.startIndex, joined.hits.length - 1, best.startIndex, Infinity);
  }

  private solve(
    route: Route,
    firstHit: number,
    objective: number,
    lastFreeHit: number,
    limit: number,
  ): Route | undefined {
    const { kernel, parameters } = this;
    const firstStep = Math.max(0, Math.floor(getTime(route, firstHit)) - parameters.runUpSteps);
    writeRoute(kernel, route, lastFreeHit);
    return kernel.solveRoute(firstStep, objective, limit) ? readRoute(kernel) : undefined;
  }
}
