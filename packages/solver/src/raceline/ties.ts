import type { Kernel } from "./kernel";
import { type Route, readRoute, writeRoute } from "./route";

/** Rivals that tie on this many last points are not to be expected. */
const CONTESTED_HITS = 6;

/**
 * Bends a route's end to win ties. Only the step of a point counts, so the last hit has slack until its step ends.
 * That slack is spent on moving the hit before it into an earlier step, what is left on the one before that, and so on.
 */
export function winTies(kernel: Kernel, route: Route): Route {
  let best = route;
  const first = Math.max(0, route.hits.length - CONTESTED_HITS);
  for (let index = route.hits.length - 2; index >= first; ) {
    const hurried = hurry(kernel, best, index);
    if (hurried) best = hurried;
    else index--;
  }
  return best;
}

/** The route with one hit a step earlier and none after it in a later step, if Newton's method finds one. */
function hurry(kernel: Kernel, route: Route, index: number): Route | undefined {
  const hits = route.hits.map((hit, i) =>
    i < index ? hit : { ...hit, due: Math.ceil(hit.time) - (i === index ? 1 : 0) },
  );
  writeRoute(kernel, { ...route, hits });
  if (!kernel.bendTail()) return undefined;
  const isOnTime = hits.every(({ due }, i) => due === undefined || kernel.routeTime(i) <= due);
  return isOnTime ? readRoute(kernel, route.goal) : undefined;
}
