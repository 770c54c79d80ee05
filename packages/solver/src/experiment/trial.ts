import { cpus, hostname } from "node:os";
import { type Game, isLegalPlan, PLAN_LENGTH, type Plan } from "@slalom/sim";
import type { Measurement } from "../bench/measure";
import { scorePlan } from "../planner";

export type Fault = "crash" | "overrun" | "illegal";

/** One side's result in one game. A trial with a fault scores 0. */
export interface Trial {
  readonly score: number;
  /** The step, from 1, of each point. */
  readonly pointSteps: readonly number[];
  readonly plan: readonly string[] | null;
  readonly fault: Fault | null;
  readonly detail: string | null;
  readonly measurement: Measurement | null;
  readonly machine: string;
}

/** What a side may take beyond its budget, for starting up, before that is an overrun. */
export const GRACE_MS = 1000;

export function describeMachine(): string {
  return `${hostname()} (${cpus().length} × ${cpus()[0]?.model.trim() ?? "unknown"}, Node ${process.versions.node})`;
}

export function failedTrial(fault: Fault, detail: string): Trial {
  return { score: 0, pointSteps: [], plan: null, fault, detail, measurement: null, machine: describeMachine() };
}

/** Has our evaluator judge a plan, wherever it came from. */
export function judgePlan(game: Game, plan: Plan): Trial {
  if (!isLegalPlan(plan)) {
    return failedTrial(
      "illegal",
      plan.length === PLAN_LENGTH
        ? "an angle is not strictly within ±10"
        : `it has ${plan.length} angles, not ${PLAN_LENGTH}`,
    );
  }
  const { score, scores } = scorePlan(game, plan);
  const pointSteps = Array.from({ length: score }, (_, point) => scores.findIndex((each) => each > point) + 1);
  return {
    score,
    pointSteps,
    plan: plan.map(String),
    fault: null,
    detail: null,
    measurement: null,
    machine: describeMachine(),
  };
}
