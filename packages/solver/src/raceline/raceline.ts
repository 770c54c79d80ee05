/**
 * The default planner: a beam search over orders, guided by a spline table and flown with Newton's method.
 *
 * A beam of a few dozen finds nearly all that a beam of a thousand does. So after a few ever finer first passes,
 * the time goes into many short passes instead, each on a table with its own noise, and from a random point of a
 * best route. Threads draw different noise and share their best routes.
 */
import { between, type Game, makeRandom, PLAN_LENGTH, type Random } from "@slalom/sim";
import type { Planner } from "../planner";
import { stopAndGo } from "../planners/stop-and-go";
import { BestRoutes } from "./best-routes";
import { type Kernel, openKernel } from "./kernel";
import { type Race, race } from "./race";
import { writeRoute } from "./route";
import { TieBreaker } from "./ties";

/** Every optional gate may be taken on the way to any required one. */
const FULL_REACH = 10;
const DIRECTIONS = 4;
/**
 * The first passes, which end after about 30, 80, 200 and 450 ms on one thread. A small reach makes a small table, but can
 * miss a good order by 10%. Thread n starts with pass 2n, so that a full table comes early too.
 */
const FIRST_PASSES = [
  { reach: 2, endingReach: 2, width: 4, numTables: 1, tieDepth: 1 },
  { reach: 4, endingReach: 4, width: 8, numTables: 1, tieDepth: 1 },
  { reach: FULL_REACH, endingReach: 4, width: 8, numTables: 1, tieDepth: 1 },
  { reach: FULL_REACH, endingReach: FULL_REACH, width: 20, numTables: 2, tieDepth: 8 },
];

/** None is critical: on generated games, the mean score stays within 0.1 over a wide range of each. */
const DEFAULTS = {
  /** Each pass draws its width between an eighth of this and all of it. */
  width: 160,
  tables: 3,
  /** In steps a leg: about the gap between the best order and the next few. */
  noise: 0.3,
  /** In steps a point: enough to turn a close call on skipping a target. */
  greed: 0.6,
  /** The hits to bend for ties: all of them. Most routes lose to the best one within a few, and cost no more. */
  ties: 400,
};
/** A table takes about as long as a pass, so each serves a few. */
const PASSES_PER_TABLE = 2;
const FRESH_START_SHARE = 0.2;
/** A pass from a best route leaves at least this many of its hits to be flown anew. */
const FEWEST_NEW_HITS = 6;

export const raceline: Planner = (task) => {
  // A plan that scores within a millisecond or two, whatever becomes of the search.
  stopAndGo(task);
  const random = makeRandom(task.seed, task.peers.index);
  const isTimeUp = (): boolean => task.timeLeft() <= 0;
  const kernel = openKernel(task.game, { isTimeUp, random });
  const state = { kernel, task, bestRoutes: new BestRoutes(task.peers), ties: new TieBreaker(kernel, isTimeUp) };
  if (!settlePace(kernel, 2, 3)) return;

  for (const { reach, endingReach, ...effort } of FIRST_PASSES.slice(
    Math.min(2 * task.peers.index, FIRST_PASSES.length - 1),
  )) {
    if (!kernel.refineMidGameTable(reach, DIRECTIONS, random() * Math.PI, 0, 0)) return;
    kernel.correctPace();
    kernel.limitEndings(endingReach);
    kernel.startAtOrigin();
    race(state, effort);
  }
  while (task.timeLeft() > 0) explore(state, random);
};

/** The score that the spline model reaches. Real steps fall a few percent short of it, but it is no strict bound. */
export function estimateScore(game: Game): number {
  const kernel = openKernel(game, { isTimeUp: () => false, random: makeRandom(0) });
  settlePace(kernel, 2, 3);
  settlePace(kernel, FULL_REACH, DIRECTIONS);
  return kernel.estimateScore(PLAN_LENGTH);
}

/** Two rounds bring the time of a point, and the way into the next lap, near their true values. */
function settlePace(kernel: Kernel, reach: number, numDirections: number): boolean {
  for (let round = 0; round < 2; round++) {
    if (!kernel.refineMidGameTable(reach, numDirections, 0, 0, 0)) return false;
    kernel.correctPace();
  }
  return true;
}

function explore(state: Race, random: Random): void {
  const { kernel, task, bestRoutes } = state;
  const { width, tables, noise, greed, ties } = { ...DEFAULTS, ...task.settings };
  if (
    !kernel.refineMidGameTable(
      FULL_REACH,
      DIRECTIONS,
      random() * Math.PI,
      between(random, -greed, greed),
      noise * random(),
    )
  )
    return;

  for (let pass = 0; pass < PASSES_PER_TABLE; pass++) {
    bestRoutes.merge();
    const base = bestRoutes.to(bestRoutes.score + 1) ?? bestRoutes.to(bestRoutes.score);
    const numHits =
      base && random() > FRESH_START_SHARE ? Math.floor(random() * (base.hits.length - FEWEST_NEW_HITS)) : 0;
    if (base && numHits > 0) {
      writeRoute(kernel, base);
      kernel.startOnRoute(numHits);
    } else {
      kernel.startAtOrigin();
    }
    race(state, { width: Math.ceil(width / 8 ** random()), numTables: tables, tieDepth: ties });
  }
}
