/** Makes sure that a game is scored even when the chosen planners crash, hang or find nothing. */
import { waitAtMost, withScope } from "@slalom/runtime";
import type { FoundPlan, PlannerResult, Task } from "@slalom/solver";
import { DEFAULT_PLANNER, isBetter, labelFallback, passOnImprovements } from "@slalom/solver";
import type { Player } from "./player";

/** A program is told to finish this long before the last call, so a planner that is silent by then is in trouble. */
const LEAD_MS = 1000;
/** The fallback planner stops this long before the last call, so that its plan is ready to be sent. */
const HANDOVER_MS = 100;
/** On a fast arena the two times above shrink, but no further than this share. */
const LEAST_SCALE = 0.4;

/** Runs the chosen planners, and the fallback planner in their place unless one of them gives a plan that scores. */
export function planWithFallback(
  player: Player,
  runChosen: (task: Task) => Promise<PlannerResult[]>,
  task: Task,
): Promise<{ chosen: PlannerResult[]; hasScored: boolean; fallback?: PlannerResult }> {
  const offer = passOnImprovements(task);
  return withScope(task.signal, async (unneeded, cancelFallback) => {
    let hasScored = false;
    const onPlan = (found: FoundPlan): void => {
      hasScored = true;
      cancelFallback();
      offer(found);
    };
    const running = runChosen({ ...task, onPlan });
    const fallback = await stepIn(player, running, { ...task, signal: unneeded, onPlan: offer, threads: 1 });
    return { chosen: await running, hasScored, fallback: hasScored ? undefined : fallback };
  });
}

async function stepIn(player: Player, chosen: Promise<unknown>, task: Task): Promise<PlannerResult | undefined> {
  const { clock, server, fallback, isExpectingFailure } = player;
  const scale = Math.max(LEAST_SCALE, server.speed.timeScale);
  const lastCall = clock.now() + task.milliseconds;
  const patience = isExpectingFailure ? task.milliseconds / 2 : task.milliseconds - scale * LEAD_MS;
  const hasChosenEnded = fallback && (await waitAtMost(clock, patience, chosen, task.signal));
  if (!fallback || task.signal?.aborted) return undefined;

  // The server counts the best plan that it gets. So while a chosen planner may still answer, the fallback's plan waits.
  const isHeld = !hasChosenEnded && !isExpectingFailure;
  const endAt = Math.max(lastCall - scale * HANDOVER_MS, (lastCall + clock.now()) / 2);
  const run = async (name: typeof DEFAULT_PLANNER | "stop-and-go"): Promise<PlannerResult> => {
    const planner = labelFallback(name);
    const onPlan = (found: FoundPlan): unknown => isHeld || task.onPlan?.({ ...found, planner });
    return { ...(await fallback(name, { ...task, milliseconds: endAt - clock.now(), onPlan })), planner };
  };
  // `stop-and-go` has a plan within milliseconds, and the default planner then improves on it for the rest of the time.
  const quick = await run("stop-and-go");
  const thorough = await run(DEFAULT_PLANNER);
  const result = thorough.best && (!quick.best || isBetter(thorough.best, quick.best)) ? thorough : quick;
  const { best, planner, version } = result;
  if (best && !task.signal?.aborted) task.onPlan?.({ ...best, planner, version });
  return result;
}
