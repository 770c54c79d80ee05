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
import { chooseTarget, isUntried } from "./choose-target";
import { dropCrowdedTargets } from "./gates";
import { improveTies } from "./improve-ties";
import { getSharedKernel, type KernelInstance } from "./kernel";
import { findRoute, type PassSize, runPass } from "./pass";
import { openSearch } from "./search";
import { FULL_REACH } from "./tables";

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
  let tieMilliseconds = 0;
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
    if (!shape || !isLearning || (state.score > scoreBefore && !isLastPass)) continue;
    // A try that took too long is made up for after later passes, unless there may be none.
    if (isLastPass) tieMilliseconds = 0;
    tieMilliseconds += parameters.tieShare * (startedWith - timeLeft());
    while (state.best && timeLeft() > 0 && tieMilliseconds > 0) {
      const before = timeLeft();
      improveTies(search, shape, size);
      tieMilliseconds -= before - timeLeft();
    }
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
