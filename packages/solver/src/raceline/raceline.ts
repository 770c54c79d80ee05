/**
 * The default planner. Each pass fills tables of spline costs for the whole game, runs a beam search of real steps along
 * them, solves the routes that it finds exactly, and splices them with earlier ones. `docs/solver.md` explains the method.
 *
 * The first passes are small, so that there is a strong plan early. Later passes differ by chance, from the thread's own
 * random stream. Any number of threads therefore fill different tables, and tell each other only of new routes.
 * Threads do not share the filling of one table, because each pass needs new tables, and they would wait for each other.
 */
import { NO_PEERS, type Planner, type PlanningTask } from "../planner";
import { stopAndGo } from "../planners/stop-and-go";
import { chooseEnding, chooseTarget, isUntried } from "./choose-target";
import { optimiseTies, takeFinishers } from "./finishers";
import type { GameShape } from "./game-shape";
import { dropCrowdedTargets } from "./gates";
import { getSharedKernel, type KernelInstance } from "./kernel";
import { getTime, NO_ROUTE, type Route } from "./route";
import { openSearch, type Search } from "./search";
import { FULL_REACH, type Target } from "./tables";

interface PassSize {
  /** How many of the required gates each optional gate may come before. A small reach is quick, but can miss a good order by 20%. */
  readonly reach: number;
  readonly width: number;
  /** Where this is missing, the tables choose the slack that suits the width. */
  readonly slack?: number;
}

const SMALLEST_PASS: PassSize = { reach: 1, width: 2, slack: 0.6 };
/** The other threads make one quick pass in place of two, and so have a full table sooner. */
const FIRST_THREAD_PASSES: readonly PassSize[] = [
  SMALLEST_PASS,
  { reach: 3, width: 6, slack: 0.8 },
  { reach: FULL_REACH, width: 24, slack: 1.3 },
];
const OTHER_THREAD_PASSES: readonly PassSize[] = [
  { reach: 2, width: 3, slack: 0.6 },
  { reach: FULL_REACH, width: 8, slack: 1 },
];
const LEAST_WIDTH = 16;
/** A pass is sized to take at most this share of the time left. */
const TIME_SHARE = 0.6;
/** A pass tries this many spliced routes. Each may end this many steps late, and must promise this much over a known route. */
const SPLICING = { numRoutes: 3, lateness: 1, leastGain: 0.02 };

export const raceline: Planner = (task) => planRaceline(task, getSharedKernel());

export function planRaceline(task: PlanningTask, instance: KernelInstance): void {
  // This plan scores within a millisecond or two, whatever becomes of the search.
  stopAndGo(task);
  if (task.peers.index === 0) planWithoutCrowds(task, instance);
  const search = openSearch(task, instance);
  const { parameters, random, state, tables, timeLeft } = search;
  const firstPasses = task.peers.index === 0 ? FIRST_THREAD_PASSES : OTHER_THREAD_PASSES;
  // The first pass needs the velocities that laps end with.
  let shape = tables.fillLapTable(1);
  let widest = LEAST_WIDTH;
  let millisecondsPerWidth = 0;
  let hasFound = false;

  for (let pass = 0; shape && timeLeft() > 0; pass++) {
    const startedWith = timeLeft();
    widest = Math.min(parameters.width, widest * (pass < firstPasses.length ? 1 : parameters.widthGrowth));
    const affordable = Math.max(LEAST_WIDTH, (TIME_SHARE * startedWith) / millisecondsPerWidth);
    const drawn = widest < parameters.width ? widest : widest / parameters.widthRange ** random();
    const size = firstPasses[pass] ?? { reach: FULL_REACH, width: Math.ceil(Math.min(drawn, affordable)) };

    state.receive();
    const scoreBefore = state.score;
    const isLearning = pass >= firstPasses.length;
    // A pass that misjudged the goal leaves a lap table that serves as it is for the right goal.
    if (!isLearning || !hasFound || !isUntried(search, shape)) {
      if (isLearning || (pass > 0 && !hasFound)) tables.learn();
      shape = tables.fillLapTable(size.reach);
    }
    hasFound = shape !== undefined && runPass(search, shape, size);
    millisecondsPerWidth = (startedWith - timeLeft()) / Math.max(size.width, 4 * LEAST_WIDTH);
    // While the score still rises, the ties of the best route can wait.
    const isLastPass = timeLeft() < 2 * (startedWith - timeLeft());
    if (isLearning && (state.score === scoreBefore || isLastPass)) refineBest(search, size.width);
  }
}

/** Crowded targets make the first passes slow and unsure. One small pass that ignores them gives a fair plan in any game. */
function planWithoutCrowds(task: PlanningTask, instance: KernelInstance): void {
  const game = dropCrowdedTargets(task.game);
  if (game.optional.length === task.game.optional.length) return;
  const search = openSearch({ ...task, game, peers: NO_PEERS }, instance);
  const shape = search.tables.settleLaps(SMALLEST_PASS.reach);
  if (shape) findRoute(search, shape, chooseTarget(search, shape), SMALLEST_PASS);
}

/** Finds a route, splices its stretches with those of earlier ones, and fits the ending to the time. Returns whether it found a route. */
function runPass(search: Search, shape: GameShape, size: PassSize): boolean {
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

function findRoute(search: Search, shape: GameShape, target: Target, size: PassSize): Route | undefined {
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

/** Optimises the best route for ties further back than a new route is, and further still as the passes get wider. */
function refineBest({ parameters, state, tieBreaker }: Search, width: number): void {
  state.receive();
  const depth = parameters.tieDepth + width * parameters.depthPerWidth;
  if (!state.best || state.refinedDepth >= Math.min(0.7 * depth, state.best.hits.length)) return;
  const refined = tieBreaker.optimise(state.best, depth, [], true);
  if (refined) state.add(refined, depth);
}
