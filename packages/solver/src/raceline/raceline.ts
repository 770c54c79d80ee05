/**
 * The default planner: a beam search over orders, guided by a spline table and flown with Newton's method.
 *
 * A few ever finer passes give a strong plan early. The rest of the time goes into rounds (`round.ts`). Every choice in a
 * round is drawn from the thread's own random stream, so threads share out the work by chance, whatever their number, and
 * tell each other what is new.
 */
import { type Game, makeRandom, PLAN_LENGTH } from "@slalom/sim";
import { aimRadius, type Planner } from "../planner";
import { stopAndGo } from "../planners/stop-and-go";
import { Chains } from "./chains";
import { Findings } from "./findings";
import { makeGates } from "./gates";
import { DIRECTIONS, FULL_REACH, type Kernel, openKernel } from "./kernel";
import { type Effort, race } from "./race";
import { playRound } from "./round";

/**
 * The first passes, which end after about 20, 70, 200 and 400 ms. A small reach makes a small table, but can miss a good order
 * by 20%. So the other threads leave the quickest pass to the first one, and have a fair plan before it does.
 */
const QUICK_PASSES = {
  firstThread: [
    { reach: 1, endingReach: 1, width: 2 },
    { reach: 4, endingReach: 2, width: 4 },
  ],
  otherThreads: [{ reach: 4, endingReach: 2, width: 2 }],
};
const FULL_PASSES = [
  { reach: FULL_REACH, endingReach: 4, width: 8 },
  { reach: FULL_REACH, endingReach: FULL_REACH, width: 20 },
];
const FIRST_EFFORT: Omit<Effort, "width"> = {
  retryHandicap: 0.15,
  phase: Infinity,
  maxLaps: Infinity,
  hasNoisyEndings: false,
  numTables: 1,
  tieDepth: 1,
};

export const raceline: Planner = (task) => {
  // A plan that scores within a millisecond or two, whatever becomes of the search.
  stopAndGo(task);
  const random = makeRandom(task.seed, task.peers.index);
  const gates = makeGates(task.game, aimRadius(task.game));
  const kernel = openKernel(gates, { isTimeUp: () => task.timeLeft() <= 0, random });
  const findings = new Findings(kernel, task, gates);
  const isFirstThread = task.peers.index === 0;
  if (!settlePace(kernel, isFirstThread ? 1 : 2, 3)) return;

  const quickPasses = isFirstThread ? QUICK_PASSES.firstThread : QUICK_PASSES.otherThreads;
  for (const { reach, endingReach, width } of [...quickPasses, ...FULL_PASSES]) {
    if (!kernel.refinePlainTable(reach, DIRECTIONS, random() * Math.PI)) return;
    kernel.forgetEndings(endingReach);
    race(findings, undefined, { ...FIRST_EFFORT, width });
  }
  const chains = new Chains(findings, random);
  for (let round = 0; task.timeLeft() > 0; round++) playRound(findings, chains, round, random);
};

/** The score that the spline model reaches. Real steps fall a few percent short of it, but it is no strict bound. */
export function estimateScore(game: Game): number {
  const kernel = openKernel(makeGates(game, aimRadius(game)), { isTimeUp: () => false, random: makeRandom(0) });
  settlePace(kernel, 2, 3);
  settlePace(kernel, FULL_REACH, DIRECTIONS);
  return kernel.estimateScore(PLAN_LENGTH);
}

/** Two rounds bring the time of a point, and the way into the next lap, near their true values. */
function settlePace(kernel: Kernel, reach: number, numDirections: number): boolean {
  return [0, 1].every(() => kernel.refinePlainTable(reach, numDirections, 0));
}
