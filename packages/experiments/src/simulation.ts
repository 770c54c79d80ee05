/** Planning for a simulated contest, whose clock jumps, and stands still while it waits for a planner. */
import type { Clock } from "@slalom/runtime";
import { makeRandom, type Point } from "@slalom/sim";
import {
  chooseOptional,
  countUsableCores,
  DEFAULT_PLANNER,
  isProgram,
  type PlannerResult,
  type PolicyName,
  Runner,
  type RunPlanner,
  WARM_UP_TASK,
} from "@slalom/solver";
import { Cores } from "./cores";

interface SimulationOptions {
  readonly planners: readonly string[];
  /** The budget of the planners that would otherwise use all the time to the deadline: ours, and entered rivals. */
  readonly seconds: number;
  readonly startUp?: number;
  /** `hold` stops the clock while real work is done. */
  readonly clock: Clock & { hold<T>(work: () => Promise<T>): Promise<T> };
  /** Told of each failure of one of our planners. */
  readonly onFailure: (result: PlannerResult) => void;
}

interface Simulation {
  readonly planners: Pick<Runner, "version" | "run" | "chooseOptional">;
  readonly runRival: RunPlanner;
  close(): Promise<void>;
}

/** By this long after the reveal, our bot has heard of it and has started to plan. */
const RIVALS_DELAY_MS = 2000;

/** The rivals start at the reveal, but the clock waits for them only a moment later, so they share the cores with us. */
export async function openSimulation({
  planners,
  seconds,
  startUp,
  clock,
  onFailure,
}: SimulationOptions): Promise<Simulation> {
  const runner = new Runner();
  const cores = new Cores(countUsableCores());
  for (const planner of new Set([DEFAULT_PLANNER, ...planners.filter((text) => !isProgram(text))]))
    await runner.run(planner, { ...WARM_UP_TASK, threads: cores.total });

  const start = (isOurs: boolean, ...[planner, task]: Parameters<RunPlanner>): Promise<PlannerResult> => {
    const milliseconds = task.hasDeadline ? Math.min(task.milliseconds, 1000 * seconds) : task.milliseconds;
    const limits = { milliseconds, hasDeadline: false, startUpMs: startUp && 1000 * startUp };
    const state = task.state && { ...task.state, plan_time: Math.min(task.state.plan_time, Math.round(milliseconds)) };
    return cores.use(task.threads ?? 1, isOurs, () => runner.run(planner, { ...task, ...limits, state }));
  };
  const run: RunPlanner = async (planner, task) => {
    const running = start(true, planner, task);
    const result = await clock.hold(() => running);
    if (result.failure && !task.signal?.aborted) onFailure(result);
    return result;
  };
  const choose = async (policy: string, required: readonly Point[], seed: number): Promise<Point> =>
    chooseOptional(policy as PolicyName, required, makeRandom(seed));
  return {
    planners: { version: runner.version, run, chooseOptional: choose },
    async runRival(planner, task) {
      const running = start(false, planner, { ...task, onPlan: undefined });
      await clock.sleepUntil(clock.now() + RIVALS_DELAY_MS, task.signal);
      return clock.hold(() => running);
    },
    close: () => runner.close(),
  };
}
