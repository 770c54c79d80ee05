/**
 * The default planner: a beam search over orders, guided by a spline table and flown with Newton's method.
 *
 * A beam of a few dozen finds nearly all that a beam of a thousand does. So after a few ever finer first passes, the time
 * goes into rounds: short passes on a table with its own noise, chains of the pieces that all passes have found, and tries
 * at the tie-break. Every choice in a round is drawn from the thread's own random stream, so threads share out the work by
 * chance, whatever their number, and tell each other what is new.
 */
import { between, type Game, makeRandom, PLAN_LENGTH, type Random } from "@slalom/sim";
import { aimRadius, type Planner } from "../planner";
import { stopAndGo } from "../planners/stop-and-go";
import { Chains } from "./chains";
import { Findings } from "./findings";
import { makeGates } from "./gates";
import { type Kernel, openKernel } from "./kernel";
import { GATE_LIMIT, type LapEnd } from "./lap-graph";
import { type Effort, race } from "./race";
import { finishOf } from "./route";

/** Every optional gate may be taken on the way to any required one. */
const FULL_REACH = 10;
const DIRECTIONS = 4;
/** A shake seldom gains more than the first. A pass draws its handicap between the two. */
const RETRY_HANDICAPS = { most: 0.15, least: 0.03 };
/**
 * The first passes, which end after about 20, 70, 200 and 400 ms. A small reach makes a small table, but can miss a good order
 * by 10%. Only the first thread flies the quick ones, so that a full table comes early too.
 */
const QUICK_PASSES = [
  { reach: 1, endingReach: 1, width: 2 },
  { reach: 4, endingReach: 2, width: 4 },
];
const FULL_PASSES = [
  { reach: FULL_REACH, endingReach: 4, width: 8 },
  { reach: FULL_REACH, endingReach: FULL_REACH, width: 20 },
];

/** None is critical: on generated games, the mean score stays within 0.1 over a wide range of each. */
const DEFAULTS = {
  /** Each pass draws its width between a quarter of this and all of it. */
  width: 64,
  tables: 2,
  /** In steps a leg: about the gap between the best order and the next few. */
  noise: 0.3,
  /** In steps a point: enough to turn a close call on skipping a target. */
  greed: 0.6,
  /** The hits of a new route to bend for ties. Earlier ones are bent in the best route alone, and with 1, none are. */
  ties: 30,
};
/** What a round has. A table takes about as long as a pass. Tries at the tie-break start slowly, since early routes are soon beaten. */
const ROUND = { passes: 2, chainAttempts: 5, tieTries: 150, roundsToAllTries: 8 };
/** In steps. Laps that end from another gate are often a separate kind, which small noise never reaches. Half of the tables have it. */
const LAST_LEG_NOISE = 8;
/** How often the tables of endings are made anew, with other probes. */
const NEW_ENDINGS_SHARE = 0.03;
/** The share of passes from the origin, and of the rest, from a flight that is on no good route yet. */
const STARTS = { fresh: 0.2, unproven: 0.35 };
/** In steps: a pass starts within this much of a random time, and its choice has this much noise for a flight and for a gate. */
const START_CHOICE = { latest: 260, window: 25, flight: 1.5, gate: 4 };

export const raceline: Planner = (task) => {
  // A plan that scores within a millisecond or two, whatever becomes of the search.
  stopAndGo(task);
  const random = makeRandom(task.seed, task.peers.index);
  const gates = makeGates(task.game, aimRadius(task.game));
  const kernel = openKernel(gates, { isTimeUp: () => task.timeLeft() <= 0, random });
  const findings = new Findings(kernel, task, gates);
  const isFirstThread = task.peers.index === 0;
  if (!settlePace(kernel, isFirstThread ? 1 : 2, 3)) return;

  for (const { reach, endingReach, width } of [...(isFirstThread ? QUICK_PASSES : []), ...FULL_PASSES]) {
    if (!kernel.refinePlainTable(reach, DIRECTIONS, random() * Math.PI)) return;
    kernel.forgetEndings(endingReach);
    race(findings, undefined, { width, retryHandicap: RETRY_HANDICAPS.most, numTables: 1, tieDepth: 1 });
  }
  const chains = new Chains(findings, random);
  for (let round = 0; task.timeLeft() > 0; round++) playRound(findings, chains, round, random);
};

function playRound(findings: Findings, chains: Chains, round: number, random: Random): void {
  const { kernel, task } = findings;
  const { width, tables, noise, greed, ties } = { ...DEFAULTS, ...task.settings };
  const drawEffort = (): Effort => ({
    width: Math.ceil(width / 4 ** random()),
    retryHandicap: RETRY_HANDICAPS.most * (RETRY_HANDICAPS.least / RETRY_HANDICAPS.most) ** random(),
    numTables: tables,
    tieDepth: ties,
  });

  // The first round has the plain table, which is there already.
  const lastLegNoise = random() < 0.5 ? LAST_LEG_NOISE * random() : 0;
  if (
    round > 0 &&
    !kernel.fillVariant(
      FULL_REACH,
      DIRECTIONS,
      random() * Math.PI,
      between(random, -greed, greed),
      noise * random(),
      lastLegNoise,
    )
  )
    return;
  if (random() < NEW_ENDINGS_SHARE) kernel.forgetEndings(FULL_REACH);
  for (let pass = 0; pass < ROUND.passes; pass++) {
    findings.receive();
    race(findings, drawStart(findings, random), drawEffort());
  }

  kernel.muteNoise(true);
  findings.receive();
  for (let i = 0; i < ROUND.chainAttempts && task.timeLeft() > 0; i++) chains.attempt(drawEffort());
  findings.receive();
  if (ties > 1) findings.retryTies(random, ROUND.tieTries * Math.min(1, round / ROUND.roundsToAllTries));
}

/** Undefined stands for the origin. */
function drawStart({ graph, bestRoutes }: Findings, random: Random): LapEnd | undefined {
  if (random() < STARTS.fresh) return undefined;
  const time = START_CHOICE.latest * random();
  const bestNearTime = (rank: (end: LapEnd) => number): LapEnd | undefined =>
    graph.bestBy((end) => (Math.abs(finishOf(end) - time) < START_CHOICE.window ? rank(end) : Infinity));
  if (random() < STARTS.unproven) {
    const [pace, noises] = [graph.pace(), Array.from({ length: GATE_LIMIT }, () => START_CHOICE.gate * random())];
    return bestNearTime(({ value, points, gate }) => value - pace * points + (noises[gate] ?? 0));
  }
  const costToGo = graph.costsToGo(bestRoutes.score + Number(random() < 0.5));
  return bestNearTime(({ value, points, gate }) => value + costToGo(gate, points) + START_CHOICE.flight * random());
}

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
