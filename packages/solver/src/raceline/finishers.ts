/** Turns the routes that a pass of the beam has finished into exact routes, and looks among them for the best tie-break. */
import { comparePointSteps } from "@slalom/sim";
import { getTime, joinRoutes, type Route, readRoute } from "./route";
import type { Search } from "./search";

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
export function takeFinishers(search: Search, milliseconds?: number): Route | undefined {
  const { kernel, course, state, timeLeft } = search;
  const stopAt = Math.max(0, timeLeft() - (milliseconds ?? 0));
  const finishers = Array.from({ length: kernel.countFinishers() }, (_, index): Finisher => {
    const value = kernel.readFinisher(index);
    return { value, rough: readRoute(kernel) };
  }).sort((a, b) => a.value - b.value);

  const [first] = finishers;
  const fastest = first && (makeExact(search, first, [], first.value + PESSIMISM) ?? rescue(search, first));
  if (!first || !fastest) return undefined;
  state.add(fastest);
  if (milliseconds === undefined || course.countPoints(fastest) !== state.score) return fastest;
  optimiseTies(search, fastest);
  // A route that gave up hits cannot lend its beginning to the other finishers.
  if (fastest.hits.length < first.rough.hits.length) return fastest;
  first.exact = fastest;

  const bias = getTime(fastest) - first.value;
  const candidates = finishers
    .filter(({ exact, value }) => !exact && value + bias - OPTIMISM < (state.bestSteps.at(-1) ?? 0))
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
function optimiseTies({ parameters, state, tieBreaker }: Search, route: Route): void {
  for (const start of [route, state.best && tieBreaker.keepEnding(route, state.best)]) {
    const optimised = start && tieBreaker.optimise(start, parameters.tieDepth, state.bestSteps, false);
    if (optimised) state.add(optimised);
  }
}

/**
 * Solves a finisher on which the exact solver has just failed. A failed try leaves a high tension on the hits that it could
 * not hold. The next try starts those hits that stiff, since soft constraints can let a route slip into a shortcut between
 * close gates. After that, each try gives up the optional hit with the highest tension.
 */
function rescue({ course, kernel, tieBreaker, timeLeft }: Search, { rough, value }: Finisher): Route | undefined {
  let { hits } = rough;
  for (let attempt = 0; attempt <= MAX_DROPPED_HITS && hits.length > 1 && timeLeft() > 0; attempt++) {
    const failed = readRoute(kernel).hits;
    const tensions = hits.map((_, index) => failed[index]?.tension ?? 0);
    const optional = tensions.map((tension, index) => (course.isOptional(hits[index]?.gate ?? 0) ? tension : -1));
    const dropped = attempt > 0 ? optional.indexOf(Math.max(0, ...optional)) : -1;
    hits = hits
      .map((hit, index) => ({ ...hit, tension: Math.max(hit.tension, tensions[index] ?? 0) }))
      .filter((_, index) => index !== dropped);
    const exact = tieBreaker.minimiseTime({ ...rough, hits }, 0, value + PESSIMISM);
    if (exact) return exact;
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
