import type { Measurement } from "@slalom/db";
import type { Plan } from "@slalom/sim";
import type { SolveOptions, Solver } from "@slalom/solver";

/** A plan is good once it has this share of the reference score. */
const GOOD_SHARE = 0.9;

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
