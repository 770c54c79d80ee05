import { type Game, makeRandom, PLAN_LENGTH } from "@slalom/sim";
import { computeAimRadius } from "../planner";
import { Course } from "./course";
import { makeGates } from "./gates";
import { getSharedKernel } from "./kernel";
import { resolveParameters } from "./parameters";
import { FULL_REACH, Tables } from "./tables";

/** The score that the spline model reaches. Real steps fall a few percent short of it, but it is no strict bound. */
export function estimateScore(game: Game): number {
  const gates = makeGates(game, computeAimRadius(game));
  const host = { isTimeUp: () => false, random: makeRandom(0), parameters: resolveParameters({ splineScale: 1 }) };
  const tables = new Tables(getSharedKernel().open(gates, host), new Course(gates), host.parameters, host.random);
  tables.settleLaps(2);
  const shape = tables.settleLaps(FULL_REACH);
  if (!shape) return Number.NaN;
  const goal = shape.findGoal(PLAN_LENGTH);
  return goal + Math.min(1, (PLAN_LENGTH - shape.getCost(goal)) / shape.pace);
}
