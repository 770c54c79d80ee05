import { compareScores, evaluate, type Game, isLegalPlan, PLAN_LENGTH, type Plan } from "@slalom/sim";
import type { Settings } from "./names";

/** The official evaluator's roots can be off by about 1e-5 of a step, so every pass keeps this far inside the radius. */
const SAFETY_MARGIN = 1e-6;
/** The radius that planners aim for: a further margin covers the rounding of angles. */
export function computeAimRadius(game: Game): number {
  return Math.max(game.radius - 2 * SAFETY_MARGIN, game.radius / 2);
}

export interface ScoredPlan {
  readonly plan: Plan;
  readonly score: number;
  /** The score after each step, which breaks ties. */
  readonly scores: readonly number[];
}

/** The other threads that plan the same game. */
interface Peers {
  /** This thread's number, from 0. */
  readonly index: number;
  /** Sends a message to all the others. */
  readonly broadcast: (message: unknown) => void;
  /** The oldest unread message, if any. */
  readonly receive: () => unknown;
}

/** What a planner is given. */
export interface PlanningTask {
  readonly game: Game;
  readonly seed: number;
  /** Overrides of the planner's own settings, which `PLANNER_SETTINGS` lists. */
  readonly settings: Settings;
  /** Milliseconds to the deadline. This is a planner's only clock, so a clock that counts calls makes a run repeat. */
  readonly timeLeft: () => number;
  /** Has the evaluator score a plan, padded or cut to length, and keeps it if it is the best so far. */
  readonly offer: (angles: Plan) => ScoredPlan;
  readonly peers: Peers;
}

/** Offers ever better plans, and returns by the deadline or when it has no more to offer. */
export type Planner = (task: PlanningTask) => void;

export interface RunOptions extends Pick<PlanningTask, "game" | "seed" | "timeLeft"> {
  readonly settings?: Settings;
  readonly peers?: Peers;
  /** Gets each plan that beats all before it in the contest's order. */
  readonly onPlan?: (plan: ScoredPlan) => void;
}

export const NO_PEERS: Peers = { index: 0, broadcast: () => {}, receive: () => undefined };

/** Runs a planner on the calling thread, and returns its best plan. */
export function runPlanner(planner: Planner, options: RunOptions): ScoredPlan {
  const { game, seed, timeLeft, settings = {}, peers = NO_PEERS, onPlan } = options;
  let best = scorePlan(game, []);
  const offer = (angles: Plan): ScoredPlan => {
    const scored = scorePlan(game, angles);
    if (isBetter(scored, best) && isSafe(game, scored)) {
      best = scored;
      onPlan?.(best);
    }
    return scored;
  };
  planner({ game, seed, settings, timeLeft, offer, peers });
  return best;
}

/** Pads or cuts `angles` to a plan's length, and scores them. With no angles, that is the plan of last resort. */
export function scorePlan(game: Game, angles: Plan): ScoredPlan {
  const plan = Array.from({ length: PLAN_LENGTH }, (_, i) => angles[i] ?? 0);
  const { score, steps } = evaluate(game, plan);
  return { plan, score, scores: steps.map((step) => step.score) };
}

/** Whether a plan is legal, and scores the same with the safety margin taken off the radius. */
export function isSafe(game: Game, { plan, scores }: ScoredPlan): boolean {
  const radius = Math.max(game.radius - SAFETY_MARGIN, game.radius * 0.75);
  return isLegalPlan(plan) && compareScores(scorePlan({ ...game, radius }, plan).scores, scores) === 0;
}

export function isBetter(a: ScoredPlan, b: ScoredPlan): boolean {
  return compareScores(a.scores, b.scores) < 0;
}

/** The step, from 1, in which a plan takes its last point. It is 0 for a plan that takes none. */
export function lastPointStep({ score, scores }: ScoredPlan): number {
  return score === 0 ? 0 : scores.indexOf(score) + 1;
}
