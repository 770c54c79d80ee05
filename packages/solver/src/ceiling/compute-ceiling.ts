/**
 * A score that no plan is expected to pass.
 *
 * Any weights on the legs bound every flight's time from below. If no cycle of laps then takes less than `pace` a point,
 * and no start and last dash together gain more than `gain` on that pace, then score ≤ (300 + gain) / pace.
 *
 * Each round, a table finds the cheapest orders under the weights so far. They join a pool of cycles, whose prices are
 * worked out without the table's grid of durations and with the targets' radius, and the weights are raised against the
 * pool. The result is that of the last round, not of the best, which would reward a table for missing an order.
 *
 * The bound on a leg is exact for any weights, and no constant is fitted to scores. Four approximations may overstate the
 * time, and so stand in the way of a proof: a cell keeps only the bowls that are best at its probes, durations come from a
 * local descent, cycles are sampled and span at most two laps, and the radius is allowed for only to first order.
 */
import { between, type Game, makeRandom, PLAN_LENGTH, type Random } from "@slalom/sim";
import { Course } from "../raceline/course";
import { type Gate, makeGates } from "../raceline/gates";
import { getSharedKernel, type Kernel } from "../raceline/kernel";
import { resolveParameters } from "../raceline/parameters";
import { FULL_REACH, REST_COST, readShape, setProbes } from "../raceline/tables";
import { Cycle, type CycleLeg } from "./cycle";
import { LegWeights } from "./leg-weights";

export interface Ceiling {
  readonly ceiling: number;
  /** It is no proof: a table may miss an order. */
  readonly kind: "estimate";
  /** The least steps that a point takes in mid-game, and the ceiling before it is rounded down. */
  readonly pace: number;
  readonly unrounded: number;
}

/** More rounds change the result by about 0.1%. Only the last has the table's full set of probes. */
const ROUNDS = 5;
/** Each table is walked this often, with up to this much noise, in steps, on each choice of gate. */
const WALKS = { count: 60, noise: 1.2 };
/** The weights are raised against this many cycles, in so many steps, the first with this exponent. */
const ASCENT = { cycles: 120, steps: 40, rate: 0.25 };
/** A cycle that is this share slower than the best counts 1/e as much. */
const SOFTNESS = 0.002;
/** Of coordinate descent: for a new cycle, after new weights, and between two steps of the ascent. */
const SWEEPS = { first: 150, settle: 80, step: 4 };
/** The last table must not lose fast passes, so it has two rings of probes, and keeps dearer bowls. */
const WIDE_PROBES = {
  slack: 3,
  rings: [
    { count: 6, speed: 1.4 },
    { count: 8, speed: 3 },
  ],
};
/** A first lap, one to change to another kind of lap, and the last. */
const OPEN_LAPS = 3;
/** Targets within about twice this count as one. Dropping a constraint errs the safe way, and the table ignores the radius. */
const MERGING_RADIUS = 0.05;
/** A step visits a target at most three times. */
const MOST_VISITS = 3 * PLAN_LENGTH;

export function computeCeiling(game: Game): Ceiling {
  const random = makeRandom(0);
  const { required, optional } = makeGates(game, Math.max(MERGING_RADIUS, 2 * game.radius));
  const host = { isTimeUp: () => false, random, parameters: resolveParameters({}) };
  const kernel = getSharedKernel().open({ required, optional }, host);
  const { lapPoints } = new Course({ required, optional });
  const gates = [...required, ...optional];
  const weights = gates.map(() => gates.map(() => new LegWeights()));
  const pool = new Map<string, Cycle>();
  // Rough tables give a first reward for a point, and the velocities that laps end with.
  kernel.resetLegs(1);
  setProbes(kernel, 0);
  kernel.fillLapTable(4, 0, 0);
  kernel.fillLapTable(4, readShape(kernel, lapPoints).pace, REST_COST);

  for (let round = 0; round < ROUNDS; round++) {
    if (round > 0) raiseWeights(byPace(pool).slice(0, ASCENT.cycles));
    // The lap table runs forward, so the weights of a leg's two ends change places.
    for (const [from, row] of weights.entries())
      for (const [to, { mean, alpha, beta, gamma }] of row.entries())
        kernel.weighLeg(from, to, 1 - mean, gamma, beta, alpha);
    for (const cycle of pool.values()) cycle.relax(SWEEPS.settle);
    if (round === ROUNDS - 1) {
      kernel.resetProbes(WIDE_PROBES.slack);
      for (const { count, speed } of WIDE_PROBES.rings) kernel.addProbes(count, round, speed);
    }
    kernel.fillLapTable(FULL_REACH, readShape(kernel, lapPoints).pace, REST_COST);
    const reward = round > 0 ? findLeastPace(pool.values()) : readShape(kernel, lapPoints).pace;

    for (let walk = 0; walk < WALKS.count; walk++) {
      for (const laps of walkLaps(kernel, required.length - 1, reward, (WALKS.noise * walk) / WALKS.count, random)) {
        const order = laps.map(({ to }) => to).join();
        const legs = laps.map(({ from, to, duration }) => ({
          from: gates[from] as Gate,
          to: gates[to] as Gate,
          weights: weights[from]?.[to] as LegWeights,
          duration,
        }));
        addCycle(pool, order, legs, game.radius);
      }
    }
  }
  const pace = findTightestPace(byPace(pool));

  // The table's own pace is a little slower, for its grid. At that reward, whole laps add nothing to the gain.
  const reward = Math.max(findLeastPace(pool.values()), readShape(kernel, lapPoints).pace);
  kernel.clearLapTable();
  for (let lap = 0; lap < OPEN_LAPS; lap++) kernel.fillLapTable(FULL_REACH, reward, 0);
  const gains = Array.from({ length: lapPoints + 1 }, (_, points) => reward * points - kernel.getEndingCost(points));
  const most = MOST_VISITS * (game.required.length + game.optional.length);
  const unrounded = pace > 0 ? Math.min(most, (PLAN_LENGTH + Math.max(...gains)) / pace) : most;
  return { ceiling: Math.floor(unrounded), kind: "estimate", pace, unrounded };
}

function byPace(pool: ReadonlyMap<string, Cycle>): Cycle[] {
  return [...pool.values()].sort((a, b) => a.pace - b.pace);
}

/** Weights that suit one order can only be tighter for it than shared ones. Each cycle gets its own, until the rest cannot be the best. */
function findTightestPace(cycles: readonly Cycle[]): number {
  let least = Infinity;
  for (const cycle of cycles) {
    if (cycle.pace >= least) break;
    const own = cycle.detach();
    raiseWeights([own]);
    own.relax(SWEEPS.settle);
    least = Math.min(least, Math.max(own.pace, cycle.pace));
  }
  return least;
}

function findLeastPace(cycles: Iterable<Cycle>): number {
  return Math.min(...[...cycles].map(({ pace }) => pace));
}

/** One order may be flown in several ways, as with a loop, and the cheapest is kept. */
function addCycle(pool: Map<string, Cycle>, order: string, legs: readonly CycleLeg[], radius: number): void {
  const cycle = new Cycle(legs, radius);
  cycle.relax(SWEEPS.first);
  if (cycle.pace < (pool.get(order)?.pace ?? Infinity)) pool.set(order, cycle);
}

/** Follows the table backward for two laps from a random velocity. Gives the earlier lap as a cycle, and both where they differ. */
function walkLaps(
  kernel: Kernel,
  lastGate: number,
  reward: number,
  noise: number,
  random: Random,
): { from: number; to: number; duration: number }[][] {
  kernel.startWalk(between(random, -2, 2), between(random, -2, 2));
  const [second = [], first = []] = [0, 1].map(() => {
    const legs = [];
    do {
      const to: number = legs[0]?.from ?? lastGate;
      legs.unshift({ from: kernel.stepWalkBack(reward, noise), to, duration: kernel.getWalkDuration() });
    } while (legs[0]?.from !== lastGate);
    return legs;
  });
  const isSame = first.map(({ to }) => to).join() === second.map(({ to }) => to).join();
  return isSame ? [first] : [first, second, [...first, ...second]];
}

/** Gradient ascent on a soft minimum of the cycles' paces. Each weight is scaled by a power of the mean square thrust under it. */
function raiseWeights(cycles: readonly Cycle[]): void {
  for (let step = 0; step < ASCENT.steps; step++) {
    for (const cycle of cycles) cycle.relax(SWEEPS.step);
    const least = findLeastPace(cycles);
    const sums = new Map<LegWeights, { share: number; time: number; squares: number[] }>();
    for (const cycle of cycles) {
      const share = Math.exp((1 - cycle.pace / least) / SOFTNESS);
      if (!(share > 0.01)) continue;
      cycle.visitThrusts((weights, duration, squares) => {
        const sum = sums.get(weights) ?? { share: 0, time: 0, squares: [] };
        sums.set(weights, {
          share: Math.max(sum.share, share),
          time: sum.time + share * duration,
          squares: squares.map((square, slice) => (sum.squares[slice] ?? 0) + share * duration * square),
        });
      });
    }
    const rate = ASCENT.rate * (1 - step / ASCENT.steps);
    for (const [weights, { share, time, squares }] of sums)
      weights.scale((slice) => ((squares[slice] ?? time) / time) ** (rate * share));
  }
}
