import type { Plan } from "@slalom/sim";
import type { SolveOptions, Solver } from "../pool";
import { generateGames } from "./families";

/** A plan is good once it has this share of the reference score. */
const GOOD_SHARE = 0.9;
/** Long enough for the threads to start and the kernels to be compiled to optimised code. */
const WARM_UP_MS = 600;

export type Measurement = Readonly<{
  /** The game's par or, where it has none, its spline estimate. */
  reference: number;
  /** Milliseconds to the first plan that scored, and to the first good one. Null where none came. */
  firstPlanMs: number | null;
  goodPlanMs: number | null;
  overrunMs: number;
  /** The most memory that the process has held so far. */
  peakMiB: number;
}>;

/** Plans one game and times it. */
export async function measure(
  solver: Solver,
  options: SolveOptions,
  reference: number,
): Promise<{ plan: Plan; measurement: Measurement }> {
  const start = performance.now();
  let firstPlanMs: number | null = null;
  let goodPlanMs: number | null = null;
  const { plan } = await solver.solve({
    ...options,
    onPlan: ({ score }) => {
      firstPlanMs ??= performance.now() - start;
      if (score > GOOD_SHARE * reference) goodPlanMs ??= performance.now() - start;
    },
  });
  const overrunMs = Math.max(0, performance.now() - start - options.milliseconds);
  return {
    plan,
    measurement: { reference, firstPlanMs, goodPlanMs, overrunMs, peakMiB: process.resourceUsage().maxRSS / 1024 },
  };
}

export async function warmUp(solver: Solver, planner: SolveOptions["planner"]): Promise<void> {
  for (const { game } of generateGames(1, 0)) await solver.solve({ game, planner, milliseconds: WARM_UP_MS });
}
