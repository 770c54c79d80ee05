/**
 * The default planner. Each pass fills tables of spline costs for the whole game, runs a beam search of real steps along
 * them, and solves the routes that it finds exactly. `docs/solver.md` explains the method.
 *
 * The first passes are small, so that there is a strong plan early. Later passes differ by chance, from the thread's own
 * random stream. Any number of threads therefore fill different tables, and tell each other only of better routes.
 */
import type { Planner, PlanningTask } from "../planner";
import { stopAndGo } from "../planners/stop-and-go";
import { chooseTarget, isUntried } from "./choose-target";
import { takeFinishers } from "./finishers";
import type { GameShape } from "./game-shape";
import { getSharedKernel, type KernelInstance } from "./kernel";
import { getTime } from "./route";
import { openSearch, type Search } from "./search";
import { FULL_REACH } from "./tables";

interface PassSize {
  /** How many of the required gates each optional gate may come before. A small reach is quick, but can miss a good order by 20%. */
  readonly reach: number;
  readonly width: number;
  /** Where this is missing, the tables choose the slack that suits the width. */
  readonly slack?: number;
}

/** The other threads make one quick pass in place of two, and so have a full table sooner. */
const FIRST_THREAD_PASSES: readonly PassSize[] = [
  { reach: 1, width: 2, slack: 0.6 },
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

export const raceline: Planner = (task) => planRaceline(task, getSharedKernel());

export function planRaceline(task: PlanningTask, instance: KernelInstance): void {
  // This plan scores within a millisecond or two, whatever becomes of the search.
  stopAndGo(task);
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
    const isLearning = pass >= firstPasses.length;
    // A pass that misjudged the goal leaves a lap table that serves as it is for the right goal.
    if (!isLearning || !hasFound || !isUntried(search, shape)) {
      if (isLearning || (pass > 0 && !hasFound)) tables.learn();
      shape = tables.fillLapTable(size.reach);
    }
    hasFound = shape !== undefined && runPass(search, shape, size);
    millisecondsPerWidth = (startedWith - timeLeft()) / Math.max(size.width, 4 * LEAST_WIDTH);
    if (isLearning) refineBest(search, size.width);
  }
}

/** Returns whether the pass found a route. */
function runPass(search: Search, shape: GameShape, { reach, width, slack }: PassSize): boolean {
  const { kernel, parameters, state, tables, timeLeft } = search;
  const startedWith = timeLeft();
  state.receive();
  const target = chooseTarget(search, shape);
  if (!tables.fillGameTables(shape, target, width, slack)) return false;
  if (!kernel.runBeam(target.goal, width)) return false;
  // A route from a small table is soon replaced, so its ties are not worth any time.
  const tieMilliseconds = parameters.endingShare * (startedWith - timeLeft());
  const found = takeFinishers(search, reach === FULL_REACH ? tieMilliseconds : undefined);
  if (!found) return false;
  state.markTried(target.goal);
  tables.calibrate(shape, target.goal, getTime(found));
  return true;
}

/** Optimises the best route for ties further back than a new route is, and further still as the passes get wider. */
function refineBest({ parameters, state, tieBreaker }: Search, width: number): void {
  state.receive();
  const depth = parameters.tieDepth + width * parameters.depthPerWidth;
  if (!state.best || state.refinedDepth >= Math.min(0.7 * depth, state.best.hits.length)) return;
  const refined = tieBreaker.optimise(state.best, depth, [], true);
  if (refined) state.add(refined, depth);
}
