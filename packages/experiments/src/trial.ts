import { cpus, hostname } from "node:os";
import type { Fault, Trial } from "@slalom/db";
import { type Game, isLegalPlan, PLAN_LENGTH, type Plan } from "@slalom/sim";
import { scorePlan } from "@slalom/solver";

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
