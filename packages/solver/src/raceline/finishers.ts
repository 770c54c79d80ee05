/** Turns the routes that a pass of the beam has finished into exact routes, and looks among them for the best tie-break. */
import { comparePointSteps } from "@slalom/sim";
import { getTime, joinRoutes, type Route, readRoute } from "./route";
import type { Search } from "./search";
import type { Target } from "./tables";

interface Finisher {
  /** As the beam left it, with small misses. */
  readonly rough: Route;
  /** The beam's estimate of its time once it is exact. */
  readonly value: number;
  exact?: Route;
}

/** An exact route is seldom this many steps faster than its value promises. */
const OPTIMISM = 0.05;
/** A route that would be this many steps slower has a miss that cannot be mended. */
const PESSIMISM = 3;
/** Candidates are tried in the contest's order as if every hit came this much sooner. */
const USUAL_GAIN = 0.2;
/** A fault of a route may come again in each lap. */
const MAX_DROPPED_HITS = 8;

/**
 * Returns the fastest route. The endings of the slower finishers get at most `milliseconds`. Without that argument, not even the
 * fastest route is optimised for ties.
 */
export function takeFinishers(search: Search, target: Target, milliseconds?: number): Route | undefined {
  const { kernel, course, state, timeLeft } = search;
  const stopAt = Math.max(0, timeLeft() - (milliseconds ?? 0));
  const finishers = Array.from({ length: kernel.countFinishers() }, (_, index): Finisher => {
    const value = kernel.readFinisher(index);
    return { value, rough: readRoute(kernel) };
  }).sort((a, b) => a.value - b.value);

  const [first] = finishers;
  const fastest = first?.rough.hits.length ? solveFastest(search, target, first) : undefined;
  if (!first || !fastest) return undefined;
  state.add(fastest);
  if (milliseconds === undefined || course.countPoints(fastest) !== state.score) return fastest;
  optimiseTies(search, fastest);
  // A route that gave up hits cannot lend its beginning to the other finishers.
  if (fastest.hits.length < first.rough.hits.length) return fastest;
  first.exact = fastest;

  const bias = getTime(fastest) - first.value;
  const candidates = finishers
    .filter(
      ({ exact, rough, value }) =>
        !exact && rough.hits.length > 0 && value + bias - OPTIMISM < (state.bestSteps.at(-1) ?? 0),
    )
    .map((finisher) => {
      const delay = finisher.value + bias - getTime(finisher.rough);
      return { finisher, delay, steps: course.listPointSteps(finisher.rough, delay - USUAL_GAIN).slice(0, -1) };
    })
    .sort((a, b) => comparePointSteps(a.steps, b.steps));
  const solved = [first];
  for (const { finisher, delay } of candidates) {
    if (timeLeft() <= stopAt) break;
    if (!mayWin(search, finisher.rough, delay)) continue;
    const exact = makeExact(search, finisher, solved, state.bestSteps.at(-1) ?? 0);
    if (!exact) continue;
    solved.push(finisher);
    state.add(exact);
    optimiseTies(search, exact);
  }
  return fastest;
}

/** Tries the route with its own ending, and with that of the best route. */
export function optimiseTies({ state, tieBreaker }: Search, route: Route): void {
  for (const start of [route, state.best && tieBreaker.keepEnding(route, state.best)]) {
    const optimised = start && tieBreaker.optimise(start, state.bestSteps, false);
    if (optimised) state.add(optimised);
  }
}

/** Where no faster exact route is found, the finisher is mended as it is. Each try that fails gives up the optional hit that pulled hardest. */
function solveFastest(search: Search, { guide, keptHits }: Target, { rough, value }: Finisher): Route | undefined {
  const { course, kernel, parameters, tieBreaker, timeLeft } = search;
  const limit = Math.max(value, getTime(rough)) + PESSIMISM;
  // The beam has changed the last kept hits too, as far back as its window reaches.
  const changedFrom = keptHits > 0 ? getTime(guide, keptHits - 1) - 2 * parameters.windowSteps : 0;
  const joint = Math.max(
    0,
    guide.hits.findLastIndex(({ time }) => time < changedFrom),
  );
  const exact = tieBreaker.minimiseTime(joint > 0 ? joinRoutes(guide, joint, rough, joint) : rough, joint, limit);
  if (exact) return exact;

  let { hits } = rough;
  for (let dropped = 0; dropped <= MAX_DROPPED_HITS && hits.length > 0 && timeLeft() > 0; dropped++) {
    const mended = tieBreaker.mend({ ...rough, hits }, limit);
    if (mended) return tieBreaker.hasten(mended);
    const pulls = readRoute(kernel).hits.map((hit) =>
      course.isOptional(hit.gate) ? Math.hypot(hit.forceX, hit.forceY) : -1,
    );
    const hardest = pulls.indexOf(Math.max(0, ...pulls));
    if (hardest < 0) break;
    hits = hits.toSpliced(hardest, 1);
  }
  return undefined;
}

/** Where a solved finisher has the same beginning, that beginning is reused, and only the ending is solved. */
function makeExact({ tieBreaker }: Search, finisher: Finisher, solved: Finisher[], limit: number): Route | undefined {
  let route = finisher.rough;
  let joint = 0;
  for (const { rough, exact } of solved) {
    const lastShared = rough.hits.findIndex(({ time }, index) => time !== getTime(finisher.rough, index)) - 1;
    if (!exact || lastShared <= joint) continue;
    joint = lastShared;
    route = joinRoutes(exact, joint, finisher.rough, joint);
  }
  finisher.exact = tieBreaker.minimiseTime(route, joint, limit);
  return finisher.exact;
}

/** Whether a route could beat the best one, if each hit moved as far as can be hoped. */
function mayWin({ course, state, tieBreaker }: Search, route: Route, delay: number): boolean {
  let point = 0;
  for (const [back, { gate, time }] of route.hits.toReversed().entries()) {
    const step = Math.ceil(time + delay - (back === 0 ? OPTIMISM : tieBreaker.measureReach(back)));
    const bestStep = state.bestSteps.at(-1 - point) ?? 0;
    if (step !== bestStep) return step < bestStep;
    point += course.getPoints(gate);
  }
  return false;
}
