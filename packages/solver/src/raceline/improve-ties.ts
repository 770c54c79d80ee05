/**
 * Passes find the fastest route within seconds, but the fastest route seldom wins the tie-break. A slower ending often takes
 * its last points in earlier steps, and a tie that goes on for thirty points is decided by thousandths of a step.
 */
import { keepLaps } from "./choose-target";
import type { GameShape } from "./game-shape";
import { findRoute, type PassSize } from "./pass";
import { getTime, type Route } from "./route";
import type { Search } from "./search";

/** A pass for other endings plans at least this many laps anew. The number is drawn from this range. */
const FREED_LAPS = { least: 0.6, most: 2.5 };

/** Makes one try at a route that has the best route's score, and beats it. */
export function improveTies(search: Search, shape: GameShape, size: PassSize): void {
  search.state.receive();
  const { best, isRefined } = search.state;
  if (best && isRefined) challenge(search, shape, size, best);
  else if (best) refine(search, best);
}

function challenge(search: Search, shape: GameShape, size: PassSize, best: Route): void {
  const { course, parameters, random, state, tieBreaker } = search;
  const { bestSteps, score } = state;
  // The faster routes are drawn more often. The best route itself may have an order that none of them has.
  const contenders = state.listFastest(score).filter((route) => getTime(route) <= (bestSteps.at(-1) ?? 0));
  const drawn = random() < 1 / 3 ? undefined : contenders[Math.floor(random() * random() * contenders.length)];
  const contender = tieBreaker.hasten(drawn ?? best);
  state.add(contender);

  const freedLaps = FREED_LAPS.least + random() * (FREED_LAPS.most - FREED_LAPS.least);
  const start =
    random() < parameters.newEndingShare && keepLaps(course, contender, score - freedLaps * course.lapPoints);
  if (start) findRoute(search, shape, { ...start, goal: score }, size);
  // The best route lost time wherever a hit was moved, so it lends only its ending, from a random place on.
  else refine(search, tieBreaker.keepEnding(contender, best, random() * best.hits.length) ?? contender);
}

function refine({ state, tieBreaker }: Search, route: Route): void {
  const refined = tieBreaker.optimise(route, state.bestSteps, true);
  if (refined) state.add(refined, true);
}
