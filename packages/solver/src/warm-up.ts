import { generateGames } from "./generated-games";
import type { SolveOptions, Solver } from "./solver";

/** Long enough for the threads to start and the kernels to be compiled to optimised code. */
const WARM_UP_MS = 600;

export async function warmUp(solver: Solver, planner: SolveOptions["planner"]): Promise<void> {
  for (const { game } of generateGames(1, 0)) await solver.solve({ game, planner, milliseconds: WARM_UP_MS });
}
