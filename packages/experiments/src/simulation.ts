/** Planning for a simulated contest, whose clock jumps, and stands still while it waits for a planner. */
import type { Clock } from "@slalom/runtime";
import { countUsableCores, isProgram, type PlannerResult, Runner, type RunPlanner, WARM_UP_TASK } from "@slalom/solver";
import { Semaphore } from "async-mutex";

interface SimulationOptions {
  /** The planners to run once on every core first, so that no game pays for compiling them. */
  readonly warm: readonly string[];
  /** The budget of the planners that would otherwise use all the time to the deadline: ours, and entered rivals. */
  readonly seconds: number;
  readonly startUp?: number;
  /** `hold` stops the clock while real work is done. */
  readonly clock: Clock & { hold<T>(work: () => Promise<T>): Promise<T> };
  /** Told of each failure of one of our planners. */
  readonly onFailure: (result: PlannerResult) => void;
}

type Simulation = Pick<Runner, "version" | "run" | "chooseOptional" | "close"> & { readonly runRival: RunPlanner };

/**
 * How long the clock runs on before it waits for a task. So the rivals share the cores with our planner, which starts a
 * moment after the reveal. Our early plan is made while the last game is being stored, and comes before the bot would send
 * a plan that flies straight.
 */
const DELAYS_MS = { rival: 2000, early: 300, final: 0 };

export async function openSimulation(options: SimulationOptions): Promise<Simulation> {
  const { warm, seconds, startUp, clock, onFailure } = options;
  const runner = new Runner();
  const numCores = countUsableCores();
  const cores = new Semaphore(numCores);
  for (const planner of new Set(warm))
    if (!isProgram(planner)) await runner.run(planner, { ...WARM_UP_TASK, threads: numCores });

  const play = async (delay: number, ...[planner, task]: Parameters<RunPlanner>): Promise<PlannerResult> => {
    const isUrgent = delay === 0;
    const milliseconds = task.hasDeadline ? Math.min(task.milliseconds, 1000 * seconds) : task.milliseconds;
    const limits = { milliseconds, hasDeadline: false, startUpMs: startUp && 1000 * startUp };
    const state = task.state && { ...task.state, plan_time: Math.min(task.state.plan_time, Math.round(milliseconds)) };
    // A plan that came while the clock ran would have a time that depends on this machine.
    const run = (): Promise<PlannerResult> =>
      runner.run(planner, { ...task, ...limits, state, onPlan: isUrgent ? task.onPlan : undefined });
    const running = cores.runExclusive(run, Math.min(task.threads ?? 1, numCores), Number(isUrgent));
    await clock.sleepUntil(clock.now() + delay, task.signal);
    return clock.hold(() => running);
  };
  return {
    version: runner.version,
    async run(planner, task) {
      const isRevealed = task.state?.is_set_optional !== false;
      const result = await play(isRevealed ? DELAYS_MS.final : DELAYS_MS.early, planner, task);
      if (result.best && !isRevealed) task.onPlan?.({ ...result.best, planner, version: result.version });
      if (result.failure && !task.signal?.aborted) onFailure(result);
      return result;
    },
    runRival: (planner, task) => play(DELAYS_MS.rival, planner, task),
    chooseOptional: (...question) => clock.hold(() => runner.chooseOptional(...question)),
    close: () => runner.close(),
  };
}
