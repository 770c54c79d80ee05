import { type Solver, solverVersion } from "@slalom/solver";
import type { Dispatcher } from "@slalom/solver/remote";

export interface Workers {
  readonly dispatcher: Dispatcher;
  /** The solver, with each game also offered to the workers. */
  reinforce(solver: Solver): Solver;
}

/** BullMQ is loaded only here, so that it costs nothing without REDIS_URL. */
export async function connectToWorkers(url: string, log: (line: string) => void): Promise<Workers> {
  const remote = await import("@slalom/solver/remote");
  const dispatcher = new remote.Dispatcher({ url, version: solverVersion(), log });
  return { dispatcher, reinforce: (solver) => remote.reinforce(solver, dispatcher) };
}
