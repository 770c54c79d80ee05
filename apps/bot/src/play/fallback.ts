/** Makes sure that a game is scored even when the chosen planners crash, hang or find nothing. */
import { type Clock, withScope } from "@slalom/runtime";
import {
  DEFAULT_PLANNER,
  type FoundPlan,
  isBetter,
  labelFallback,
  type PlannerName,
  type PlannerResult,
  passOnImprovements,
  type RunPlanner,
  type Task,
} from "@slalom/solver";
import type { ServerSpeed } from "../connection/server-speed";

export interface PlanningOutcome {
  readonly chosen: readonly PlannerResult[];
  /** Whether a chosen planner gave a plan that scores. */
  readonly hasScored: boolean;
  readonly fallback?: PlannerResult;
}

/** A program is told to finish this long before the last call, so a planner that is silent by then is in trouble. */
const LEAD_MS = 1000;
/** The fallback planner stops this long before the last call, so that its plan is ready to be sent. */
const HANDOVER_MS = 100;
/** On a fast arena the two times above shrink, but no further than this share. */
const LEAST_SCALE = 0.4;

/** Runs the chosen planners, and the fallback planner in their place when they give no plan that scores. */
export class FallbackGuard {
  /** Whether the chosen planners failed in the last game. The fallback planner then gets half of the next one. */
  isExpectingFailure = false;

  constructor(
    private readonly clock: Clock,
    private readonly speed: ServerSpeed,
    private readonly fallback: RunPlanner | undefined,
  ) {}

  plan(runChosen: (task: Task) => Promise<PlannerResult[]>, task: Task): Promise<PlanningOutcome> {
    const offer = passOnImprovements(task);
    return withScope(task.signal, async (unneeded, cancelFallback) => {
      let hasScored = false;
      const onPlan = (found: FoundPlan): void => {
        hasScored = true;
        cancelFallback();
        offer(found);
      };
      const running = runChosen({ ...task, onPlan });
      const standingBy = this.standBy(running, { ...task, signal: unneeded, onPlan: offer });
      const [chosen, fallback] = await Promise.all([running, standingBy]);
      return { chosen, hasScored, fallback: hasScored ? undefined : fallback };
    });
  }

  private async standBy(
    chosen: Promise<unknown>,
    task: Task & Required<Pick<Task, "signal" | "onPlan">>,
  ): Promise<PlannerResult | undefined> {
    const { clock, fallback, isExpectingFailure } = this;
    if (!fallback) return undefined;
    const scale = Math.max(LEAST_SCALE, this.speed.timeScale);
    const lastCall = clock.now() + task.milliseconds;
    const startAt = lastCall - (isExpectingFailure ? task.milliseconds / 2 : scale * LEAD_MS);
    let hasChosenEnded = false;
    await withScope(task.signal, (signal, wake) => {
      void chosen.then(() => {
        hasChosenEnded = true;
        wake();
      }, wake);
      return clock.sleepUntil(startAt, signal);
    });
    if (task.signal.aborted) return undefined;

    // The server counts the best plan that it gets. So while a chosen planner may still answer, the fallback's plan waits.
    const isHeld = !hasChosenEnded && !isExpectingFailure;
    const milliseconds = Math.max(lastCall - scale * HANDOVER_MS - clock.now(), (lastCall - clock.now()) / 2);
    const onPlan = isHeld ? undefined : task.onPlan;
    const result = await runFallback(fallback, clock, { ...task, milliseconds, onPlan, threads: 1 });
    if (result.best && !task.signal.aborted)
      task.onPlan({ ...result.best, planner: result.planner, version: result.version });
    return result;
  }
}

/** `stop-and-go` has a plan within milliseconds, and the default planner then improves on it for the rest of the time. */
async function runFallback(runPlanner: RunPlanner, clock: Clock, task: Task): Promise<PlannerResult> {
  const endAt = clock.now() + task.milliseconds;
  const run = async (name: PlannerName): Promise<PlannerResult> => {
    const planner = labelFallback(name);
    const onPlan = (found: FoundPlan): void => task.onPlan?.({ ...found, planner });
    return { ...(await runPlanner(name, { ...task, milliseconds: endAt - clock.now(), onPlan })), planner };
  };
  const quick = await run("stop-and-go");
  const thorough = await run(DEFAULT_PLANNER);
  return thorough.best && (!quick.best || isBetter(thorough.best, quick.best)) ? thorough : quick;
}
