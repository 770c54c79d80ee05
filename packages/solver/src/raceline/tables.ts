/** Fills the kernel's tables of spline costs: the lap table first, and then the game tables that it prunes. */
import type { Random } from "@slalom/sim";
import type { Course } from "./course";
import { GameShape } from "./game-shape";
import type { Kernel } from "./kernel";
import type { Parameters } from "./parameters";
import { getTime, type Route, writeRoute } from "./route";
import type { SearchState } from "./search-state";

/** With this reach, every optional gate may be taken on the way to any required one. */
export const FULL_REACH = 32;
/** A bowl that costs this many steps more than a cell's cheapest has not been seen to win a probe. */
const BOWL_SLACK = 2.25;
const PROBES = { directions: 4, speed: 2.5 };
/** A start from rest is made this dear, so that the lap table describes flying laps. The first lap gets more slack instead. */
export const REST_COST = 20;
/** A table with less slack than this is left out, unless the guide needs it. */
const LEAST_SLACK = 0.4;
/** The entries of the game tables double with about this much more slack, and the slack grows by at most this much a pass. */
const SLACK_CHANGE = { perDoubling: 0.55, most: 1.2 };
const LEAST_ENTRIES = 6000;
/** This leaves room in `kernel/tables/game-tables.ts` for a slack that was chosen too high. */
const MOST_ENTRIES = 200_000;
/** In one large crowd nearly all orders cost the same. A table with this share of all entries cuts the next ones' slack. */
const OVERSIZED = { share: 1 / 8, cut: 0.8 };
/** Before any route is known, a game is expected to take this many steps longer than its shape promises. */
const FIRST_BIAS = 3;

/** What a pass looks for. */
export interface Target {
  /** The number of points to reach. */
  readonly goal: number;
  /** A known route to the goal, which the pass tries to improve. It has no hits if there is none. */
  readonly guide: Route;
  /** How many of the guide's hits the pass keeps as they are. These are whole laps. */
  readonly keptHits: number;
  /** The pass leaves out games whose last lap has one of these numbers of points. */
  readonly bannedEndings: ReadonlySet<number>;
}

interface TableSize {
  /** The most points that are wanted at the start of a lap. */
  readonly most: number;
  readonly slack: number;
  /** About how many entries all the tables should have together. */
  readonly entries: number;
}

export function setProbes(kernel: Kernel, firstDirection: number): void {
  kernel.resetProbes(BOWL_SLACK);
  kernel.addProbes(PROBES.directions, firstDirection, PROBES.speed);
}

export function readShape(kernel: Kernel, lapPoints: number): GameShape {
  const list = (read: (points: number) => number): number[] =>
    Array.from({ length: lapPoints + 1 }, (_, points) => (points === 0 ? Infinity : read(points)));
  return new GameShape(list(kernel.getLapCost), list(kernel.getEndingCost));
}

export class Tables {
  /** The steps that a point takes in the best lap of the latest lap table. */
  private pace: number | undefined;
  /** The slack of the latest game tables, and the number of entries that it gave. */
  private slack = 1;
  private numEntries = 1;
  /** How many steps longer the latest route took than its game's shape promised. */
  private latestBias = FIRST_BIAS;
  /** Until the first corrections, the known routes come from coarse tables, and may be far slower than the next. */
  private hasLearned = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly course: Course,
    private readonly parameters: Parameters,
    private readonly random: Random,
  ) {
    kernel.resetLegs(parameters.splineScale);
  }

  /**
   * Corrects the spline model by what the passes so far have found. Most passes also draw noise, so that they try other orders.
   * Noise makes every game look faster than it is, so the plain passes are better at choosing between the known orders.
   */
  learn(): void {
    const { course, kernel, parameters, random } = this;
    this.hasLearned = true;
    kernel.learnCorrections();
    const noise = random() < parameters.plainShare ? 0 : parameters.noise * random();
    for (let from = 0; from < course.numGates; from++) {
      for (let to = 0; to < course.numGates; to++) {
        const range = to === course.lastRequired ? parameters.lapEndNoise * noise : noise;
        kernel.addToLeg(from, to, range * (random() - 0.5));
      }
    }
  }

  /** Two small lap tables, which find the velocities that laps end with. Returns nothing if time ran out. */
  settleLaps(reach: number): GameShape | undefined {
    return this.fillLapTable(reach) && this.fillLapTable(reach);
  }

  /** Laps begin with the velocities that good laps of the previous table ended with. Returns nothing if time ran out. */
  fillLapTable(reach: number): GameShape | undefined {
    const { kernel, pace } = this;
    setProbes(kernel, this.random() * Math.PI);
    if (!kernel.fillLapTable(reach, pace ?? 0, pace === undefined ? 0 : REST_COST)) return undefined;
    const shape = readShape(kernel, this.course.lapPoints);
    this.pace = shape.pace;
    return shape;
  }

  /**
   * Keeps the states that lie within a slack of a best game to the target, and those of its guide. The guide becomes the
   * kernel's route. By default the slack gives as many entries as a beam of this width can use. Returns false if time or
   * room ran out, or if the tables have no game to the target.
   */
  fillGameTables(shape: GameShape, target: Target, width: number, firstSlack?: number): boolean {
    const { course, kernel, parameters } = this;
    const isWhole = target.keptHits === 0;
    const wanted = target.goal - (course.listPositions(target.guide)[target.keptHits - 1]?.points ?? 0);
    const entries = Math.min(MOST_ENTRIES, parameters.entriesPerWidth * width + LEAST_ENTRIES);
    // Costs so far and costs to go keep different bowls, so in a tight cluster a small slack can cut off every game.
    for (let slack = firstSlack ?? (isWhole ? this.chooseSlack(entries) : this.slack); ; slack++) {
      const isFilled = this.fillWithSlack(shape, target, { most: wanted, slack, entries });
      if (isWhole) this.slack = slack;
      if (isWhole) this.numEntries = kernel.countEntries();
      if (isFilled && kernel.hasGame(wanted, isWhole)) return true;
      if (!isFilled || slack >= parameters.mostSlack) return false;
    }
  }

  private fillWithSlack(shape: GameShape, { goal, guide, bannedEndings }: Target, size: TableSize): boolean {
    const { kernel, parameters } = this;
    const lapStarts = this.course.listPositions(guide).filter(({ lapGates }) => lapGates === 0);
    const guided = new Set(lapStarts.map(({ points }) => goal - points));
    const allowed = shape.without(bannedEndings);
    writeRoute(kernel, guide);
    kernel.setGuide(goal);
    kernel.clearGameTables();
    let share = 1;
    for (let wanted = 1; wanted <= size.most; wanted++) {
      const regret = parameters.regretWeight * allowed.measureRegret(size.most, wanted);
      const slack = size.slack + (wanted === size.most ? parameters.firstLapSlack : -regret);
      if (slack <= LEAST_SLACK && !guided.has(wanted)) continue;
      const before = kernel.countEntries();
      if (!kernel.fillGameTable(wanted, share * Math.max(slack, LEAST_SLACK), !bannedEndings.has(wanted))) return false;
      if (kernel.countEntries() - before > OVERSIZED.share * size.entries) share *= OVERSIZED.cut;
    }
    return true;
  }

  calibrate(shape: GameShape, goal: number, time: number): void {
    this.latestBias = time - shape.getCost(goal);
  }

  /** How many steps longer a real route takes than `shape` promises. */
  measureBias(shape: GameShape, state: SearchState): number {
    const biases = [-1, 0, 1, 2, 3, 4, 5, 6].map((more) => {
      const [fastest] = state.listFastest(state.score + more);
      return fastest ? getTime(fastest) - shape.getCost(state.score + more) : Infinity;
    });
    const least = Math.min(...biases);
    return this.hasLearned && Number.isFinite(least) ? least : Math.min(least, this.latestBias);
  }

  private chooseSlack(wanted: number): number {
    const change = Math.min(SLACK_CHANGE.most, SLACK_CHANGE.perDoubling * Math.log2(wanted / this.numEntries));
    return Math.min(this.parameters.mostSlack, Math.max(2 * LEAST_SLACK, this.slack + change));
  }
}
