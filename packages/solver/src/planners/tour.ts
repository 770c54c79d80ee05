import { distance, type Game, type Point } from "@slalom/sim";

/** A target nearer than this to one already on the tour is left out: these planners hit one target a step. */
const CROWDED = 0.3;

/** One lap's targets: the required ones, with each optional one put in where it lengthens the way least. */
export function makeTour(game: Game): Point[] {
  const tour = [...game.required];
  for (const target of game.optional) {
    if (tour.some((other) => distance(other, target) < CROWDED)) continue;
    const detours = tour.map((next, i) => {
      const previous = getStop(tour, i - 1);
      return distance(previous, target) + distance(target, next) - distance(previous, next);
    });
    tour.splice(detours.indexOf(Math.min(...detours)), 0, target);
  }
  return tour;
}

/** The tour goes round and round, so any index from -1 on has a stop. */
export function getStop<T>(tour: readonly T[], index: number): T {
  const stop = tour.at(index % tour.length);
  if (stop === undefined) throw new RangeError("a tour needs at least one stop");
  return stop;
}
