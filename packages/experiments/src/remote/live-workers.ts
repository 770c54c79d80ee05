/** Lends the workers to a live bot. */
import { setMaxListeners } from "node:events";
import { describeError } from "@slalom/runtime";
import {
  computeFilesVersion,
  type FoundPlan,
  isBetter,
  isSafe,
  passOnImprovements,
  type RunPlanner,
  scorePlan,
  type Task,
} from "@slalom/solver";
import { readSetup } from "../sides";
import { Dispatcher } from "./dispatcher";

/** Workers get this share of the time, which leaves the rest for the queue and for sending their plan. */
const REMOTE_SHARE = 0.7;
/** A shorter budget, such as the fallback's, is not worth the round trip. */
const SHORTEST_MS = 1000;
const MAX_SEEDS = 64;

/** The returned `run` also offers each task to every core of the workers, with a seed for each. It never waits for them. */
export function addWorkers(
  local: { readonly run: RunPlanner; readonly version: string },
  { url, warn }: { readonly url: string; readonly warn: (line: string) => void },
): { run: RunPlanner; close(): Promise<unknown> } {
  let offers: Promise<unknown> = Promise.resolve();
  const warned = new Set<string>();
  const log = (line: string): void => {
    if (!warned.has(line)) warn(line);
    warned.add(line);
  };

  const offer = async (
    planner: string,
    task: Task,
    signal: AbortSignal,
    onPlan: (plan: FoundPlan) => void,
  ): Promise<void> => {
    const { game, milliseconds, cwd } = task;
    const side = {
      planner,
      cwd,
      threads: 1,
      seconds: (REMOTE_SHARE * milliseconds) / 1000,
      startUp: task.startUpMs && task.startUpMs / 1000,
    };
    const { build, files } = await readSetup(side);
    const version = build === null ? computeFilesVersion(files) : local.version;
    const state = task.state && { ...task.state, plan_time: Math.min(task.state.plan_time, 1000 * side.seconds) };
    const dispatcher = await Dispatcher.open([side], { url, version: local.version, log });
    if (!dispatcher) return;
    const jobs = Array.from({ length: Math.min(MAX_SEEDS, dispatcher.concurrency() - 1) }, async (_, i) => {
      const [attempt] = await dispatcher.play({ game, state, sides: [side], seed: task.seed + 1000 * (i + 1) }, signal);
      if (attempt?.fault) log(`${planner} failed on ${attempt.machine}: ${attempt.detail?.split("\n")[0]}`);
      const scored = attempt?.plan && scorePlan(game, attempt.plan);
      if (scored && isSafe(game, scored) && !signal.aborted) onPlan({ ...scored, planner, version });
    });
    await Promise.allSettled(jobs);
    await dispatcher.close();
  };

  const run: RunPlanner = async (planner, task) => {
    if (task.milliseconds < SHORTEST_MS) return local.run(planner, task);
    const done = new AbortController();
    setMaxListeners(MAX_SEEDS, done.signal);
    let best: FoundPlan | undefined;
    const onPlan = passOnImprovements({
      ...task,
      onPlan: (plan) => {
        best = plan;
        task.onPlan?.(plan);
      },
    });
    const running = local.run(planner, { ...task, onPlan });
    const offering = offer(planner, task, done.signal, onPlan).catch((error: unknown) => log(describeError(error)));
    offers = offers.then(() => offering);
    const result = await running;
    done.abort();
    return best && (!result.best || isBetter(best, result.best)) ? { ...result, best } : result;
  };
  return { run, close: () => offers };
}
