import { makeRandom } from "@slalom/sim";
import { generateGame } from "./generated-games";
import type { SolveOptions, Solver } from "./solver";

/** Long enough for the threads to start and the kernels to be compiled to optimised code. */
export const WARM_UP_TASK = { game: generateGame("inner", makeRandom(0, 0)), seed: 0, milliseconds: 600 } as const;

export async function warmUp(solver: Solver, planner: SolveOptions["planner"]): Promise<void> {
  await solver.solve({ ...WARM_UP_TASK, planner });
}
