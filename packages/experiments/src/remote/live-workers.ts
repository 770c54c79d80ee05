/** Lends the workers to a live bot. */
import { describeError, systemClock, waitAtMost, withScope } from "@slalom/runtime";
import {
  computeFilesVersion,
  type FoundPlan,
  isBetter,
  isSafe,
  type RunPlanner,
  scorePlan,
  type Task,
} from "@slalom/solver";
import { memoize } from "es-toolkit";
import { readSetup } from "../sides";
import { openDispatcher } from "./dispatcher";

/** Workers get this share of the time, which leaves the rest for the queue. Their plans are taken until the second. */
const REMOTE_SHARE = 0.7;
const LISTENING_SHARE = 0.9;
/** A shorter budget, or a plan from before the reveal, is not worth the round trip. */
const SHORTEST_MS = 1000;
const MAX_SEEDS = 64;

/** The returned `run` also offers each task to every core of the workers, with a seed for each. No local plan waits for them. */
export function addWorkers(
  local: { readonly run: RunPlanner; readonly version: string },
  { url, warn }: { readonly url: string; readonly warn: (line: string) => void },
): { run: RunPlanner; close(): Promise<unknown> } {
  let offers: Promise<unknown> = Promise.resolve();
  // Each warning is given only once.
  const log = memoize(warn);

  const offer = async (planner: string, task: Task, signal: AbortSignal): Promise<void> => {
    const { game, state, hasDeadline, cwd, startUpMs } = task;
    const milliseconds = REMOTE_SHARE * task.milliseconds;
    const side = { planner, cwd, threads: 1, seconds: milliseconds / 1000, startUp: startUpMs && startUpMs / 1000 };
    const { build, files } = await readSetup(side);
    const version = build === null ? computeFilesVersion(files) : local.version;
    const dispatcher = await openDispatcher([side], { url, version: local.version, log });
    if (!dispatcher) return;
    const jobs = Array.from({ length: Math.min(MAX_SEEDS, dispatcher.concurrency() - 1) }, async (_, i) => {
      const seed = task.seed + 1000 * (i + 1);
      const [attempt] = await dispatcher.play({ game, seed, state, hasDeadline, sides: [side] }, signal);
      if (attempt?.fault) log(`${planner} failed on ${attempt.machine}: ${attempt.detail?.split("\n")[0]}`);
      const scored = attempt?.plan && scorePlan(game, attempt.plan.map(Number));
      if (scored && isSafe(game, scored)) task.onPlan?.({ ...scored, planner, version });
    });
    await Promise.allSettled(jobs).finally(dispatcher.close);
  };

  const run: RunPlanner = (planner, task) =>
    withScope(task.signal, async (signal) => {
      if (task.milliseconds < SHORTEST_MS || task.state?.is_set_optional === false) return local.run(planner, task);
      const closesAt = systemClock.now() + LISTENING_SHARE * task.milliseconds;
      let best: FoundPlan | undefined;
      const onPlan = (plan: FoundPlan): void => {
        if (best && !isBetter(plan, best)) return;
        best = plan;
        task.onPlan?.(plan);
      };
      const offering = offer(planner, { ...task, onPlan }, signal).catch((error) => log(describeError(error)));
      offers = offers.then(() => offering);
      const result = await local.run(planner, { ...task, onPlan });
      // The workers start later, so a planner that stops by itself ends here first. After a failure the fallback needs the time.
      if (best && !result.failure) await waitAtMost(systemClock, closesAt - systemClock.now(), offering, signal);
      return { ...result, best: best ?? result.best };
    });
  return { run, close: () => offers };
}
