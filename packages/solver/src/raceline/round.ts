/** One round of the search: passes on a table with its own noise, chains of what all passes have found, and tries at the tie-break. */
import { between, type Random } from "@slalom/sim";
import type { Chains } from "./chains";
import type { Findings } from "./findings";
import { DIRECTIONS, FULL_REACH } from "./kernel";
import { GATE_LIMIT, type LapEnd } from "./lap-graph";
import { type Effort, race, type Start } from "./race";
import { cutFlight, finishOf } from "./route";

/** The planner's settings, chosen on generated games for budgets of several seconds. */
const DEFAULTS = {
  /** Each pass draws its width between a tenth of this and all of it. */
  width: 200,
  tables: 3,
  /** In steps a leg. The table misprices a tight cluster by about as much. */
  noise: 0.9,
  /** In steps a point: enough to turn a close call on skipping a target. */
  greed: 1.1,
  /** The hits of a new route to bend for ties. Earlier ones are bent in the best route alone, and with 1, none are. */
  ties: 30,
};
type Settings = typeof DEFAULTS;

/** How far a round strays from the best route so far. */
interface Style {
  /** Multiplies the settings `noise` and `greed`. */
  readonly scale: number;
  /** The share of tables with noise on the lap's last leg. Laps that end from another gate are a kind that small noise never reaches. */
  readonly lastLegNoise: number;
  /** The share of tables that penalise a few legs of the best route, which forces an order that differs from it. */
  readonly penalties: number;
  /** The share of rounds that make the tables of endings anew, with the round's noise. */
  readonly noisyEndings: number;
  /** The share of passes that branch off the best route in the middle of a lap. */
  readonly branches: number;
  readonly chainAttempts: number;
}

const EXPLORE: Style = {
  scale: 1,
  lastLegNoise: 0.5,
  penalties: 0.4,
  noisyEndings: 0.3,
  branches: 0,
  chainAttempts: 4,
};
const REFINE: Style = {
  scale: 0.5,
  lastLegNoise: 0.1,
  penalties: 0.1,
  noisyEndings: 1,
  branches: 0.7,
  chainAttempts: 2,
};
const REFINING_SHARE = 0.6;

/** What a round has. A table takes about as long as a pass. Tries at the tie-break start slowly, since early routes are soon beaten. */
const ROUND = { passes: 2, tieTries: 100, roundsToAllTries: 8 };
/** Perturbing a move seldom gains more than the first. A pass draws its handicap between the two. */
const RETRY_HANDICAPS = { most: 0.15, least: 0.03 };
/** Telling runners apart by their fraction of a step wins ties, but leaves less room for different orders. */
const PHASE = { share: 0.5, steps: 0.2 };
/** Short passes feed the chains with more kinds of lap in the same time. */
const SHORT_PASS = { share: 0.3, laps: 2 };
/** In steps. */
const LAST_LEG_NOISE = 8;
const PENALTY = { mostLegs: 3, steps: 3 };
/** How often the tables of endings are made anew with other probes alone. */
const NEW_PLAIN_ENDINGS = 0.03;
/** A branch leaves at least this many hits of the route to be flown again. */
const SHORTEST_BRANCH = 6;
/** The share of passes from the origin, and of the rest, from a flight that is on no good route yet. */
const STARTS = { fresh: 0.2, unproven: 0.35 };
/** In steps: a pass starts within this much of a random time, and its choice has this much noise for a flight and for a gate. */
const START_CHOICE = { latest: 260, window: 25, flight: 1.5, gate: 4 };

export function playRound(findings: Findings, chains: Chains, round: number, random: Random): void {
  const { kernel, task } = findings;
  const settings = { ...DEFAULTS, ...task.settings };
  const style = random() < REFINING_SHARE ? REFINE : EXPLORE;
  // The first round has the plain table, which is there already.
  if (round > 0 && !fillNoisyTable(findings, settings, style, random)) return;
  const hasNoisyEndings = random() < style.noisyEndings;
  if (hasNoisyEndings || random() < NEW_PLAIN_ENDINGS) kernel.forgetEndings(FULL_REACH);
  const nextEffort = (): Effort => drawEffort(settings, hasNoisyEndings, random);

  for (let pass = 0; pass < ROUND.passes; pass++) {
    findings.receive();
    const branch = random() < style.branches ? drawBranch(findings, random) : undefined;
    if (branch) race(findings, branch, { ...nextEffort(), maxLaps: Infinity });
    else race(findings, drawStart(findings, random), nextEffort());
  }

  kernel.muteNoise(true);
  findings.receive();
  for (let i = 0; i < style.chainAttempts && task.timeLeft() > 0; i++) chains.attempt(nextEffort());
  findings.receive();
  if (settings.ties > 1) findings.retryTies(random, ROUND.tieTries * Math.min(1, round / ROUND.roundsToAllTries));
}

/** Returns false if time ran out. */
function fillNoisyTable(findings: Findings, settings: Settings, style: Style, random: Random): boolean {
  const { kernel } = findings;
  const [noise, greed] = [style.scale * settings.noise, style.scale * settings.greed];
  kernel.drawNoise(noise * random(), random() < style.lastLegNoise ? LAST_LEG_NOISE * random() : 0);
  if (random() < style.penalties) penaliseBestRoute(findings, random);
  return kernel.fillVariant(FULL_REACH, DIRECTIONS, random() * Math.PI, between(random, -greed, greed)) === 1;
}

/** A leg between two required gates leaves no choice of order, and is never drawn. */
function penaliseBestRoute({ kernel, bestRoutes, lastRequired }: Findings, random: Random): void {
  const hits = bestRoutes.to(bestRoutes.score)?.hits ?? [];
  const legs = hits.flatMap(({ gate: from }, i) => {
    const to = hits[i + 1]?.gate;
    return to !== undefined && Math.max(from, to) > lastRequired ? { from, to } : [];
  });
  for (let left = Math.ceil(PENALTY.mostLegs * random()); left > 0; left--) {
    const leg = legs[Math.floor(legs.length * random())];
    if (leg) kernel.penaliseLeg(leg.from, leg.to, PENALTY.steps);
  }
}

function drawEffort({ width, tables, ties }: Settings, hasNoisyEndings: boolean, random: Random): Effort {
  return {
    width: Math.ceil(width / 10 ** random()),
    retryHandicap: RETRY_HANDICAPS.most * (RETRY_HANDICAPS.least / RETRY_HANDICAPS.most) ** random(),
    phase: random() < PHASE.share ? PHASE.steps : Infinity,
    maxLaps: random() < SHORT_PASS.share ? SHORT_PASS.laps : Infinity,
    hasNoisyEndings,
    numTables: tables,
    tieDepth: ties,
  };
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

/** The start of the best route, or of the one that comes nearest to a point more. A late branch is cheap, so more of them are drawn. */
function drawBranch({ bestRoutes }: Findings, random: Random): Start | undefined {
  const route = (random() < 0.5 ? bestRoutes.to(bestRoutes.score + 1) : undefined) ?? bestRoutes.to(bestRoutes.score);
  if (!route) return undefined;
  const keptShare = random() < 0.5 ? random() : Math.sqrt(random());
  const numKept = Math.floor(keptShare * (route.hits.length - SHORTEST_BRANCH));
  const next = route.hits[numKept];
  return numKept > 0 && next ? { ...cutFlight(route, numKept), next } : undefined;
}
