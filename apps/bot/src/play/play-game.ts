/** One game, from its first state to its last plan. */
import type { PlannerScore } from "@slalom/db";
import { withDeadline, describeError } from "@slalom/runtime";
import { CallError, type Reply } from "@slalom/protocol";
import { drawSeed, formatPoint, type Game, parseGame, type Random, TIMELINE, type WirePoint } from "@slalom/sim";
import {
  type FoundPlan,
  lastPointStep,
  type PlannerResult,
  type PlannerRunner,
  parseProgram,
  type RunnerTask,
  runTogether,
  STAND_IN,
  scorePlan,
} from "@slalom/solver";
import type { Strategy } from "../contracts";
import { type CurrentGame, showsGame } from "./current-game";
import type { FallbackGuard, PlanningOutcome } from "./fallback";
import { describeFailure, type PlannerSource, type Planners } from "./planners";
import { Submitter, type SubmitterOptions } from "./submitter";

export interface PlayOptions extends SubmitterOptions {
  readonly planners: PlannerSource;
  readonly guard: FallbackGuard;
  readonly random: Random;
  /** How long to plan before the reveal, on the official timeline. */
  readonly earlyPlanMs: number;
}

/** The server fixes the optional targets within 2 ms of the reveal. Asking too early would cost a whole second. */
const REVEAL_LAG_MS = 8;
/** Background calls pause from this long before the last call. */
const QUIET_MS = 300;
/** A bot that joins too late for its usual margin plans for this share of what is left. */
const LATE_SHARE = 0.5;
/** A planner that finds nothing in less time than this, because the bot joined late, has not failed. */
const FAIR_BUDGET_MS = 3000;

/** Plays a game. If the server turns out to have moved on to another, that one's state is returned. */
export async function playGame(
  options: PlayOptions,
  current: CurrentGame,
  strategy: Strategy,
  stop: AbortSignal,
): Promise<Reply<"state"> | undefined> {
  const { clock, server, random, guard } = options;
  const { first, timeline, reporter } = current;
  const planners = options.planners.take();
  const runners = listRunners(planners, strategy.planners);
  const submitter = new Submitter(options, current);
  const makeTask = (game: Game, isRevealed: boolean, milliseconds: number, signal: AbortSignal): RunnerTask => {
    const seed = drawSeed(random);
    const onPlan = (found: FoundPlan): void => submitter.offer({ ...found, seed, game, isRevealed });
    // Even a plan that scores nothing earns rank points. So a game's first task offers one, in case the planners are slow.
    if (isRevealed === first.body.is_set_optional)
      onPlan({ ...scorePlan(game, []), planner: STAND_IN, version: planners.version });
    return { game, seed, milliseconds, signal, onPlan };
  };

  const opening = parseGame(first.body);
  const mayPlace = first.body.can_submit_optional && !first.body.is_set_optional;
  const own = mayPlace ? [await planners.chooseOptional(strategy.policy, opening.required, random)] : [];
  // The early plan is made while the optional target is placed and the reveal awaited. It also warms up the threads.
  const playOpening = async (signal: AbortSignal): Promise<Reply<"state"> | undefined> => {
    const budget = Math.min(server.speed.scaled(options.earlyPlanMs), first.body.optional_time);
    for (const target of own) void placeOptional(options, current, formatPoint(target), signal);
    const task = makeTask({ ...opening, optional: own }, false, budget, signal);
    const planning = guard.isExpectingFailure ? guard.plan(runners, task) : runTogether(runners, task);
    const [, revealed] = await Promise.all([planning, awaitReveal(options, current, signal)]);
    return revealed;
  };

  const planned = new AbortController();
  const submitting = submitter.run(planned.signal);
  try {
    const revealed = first.body.is_set_optional
      ? first
      : await withDeadline(clock, timeline.earliestDeadline, stop, playOpening);
    if (!revealed) return undefined;
    if (!showsGame(revealed.body, current)) return revealed;

    const game = parseGame(revealed.body);
    reporter.update({ targets: revealed.body, isRevealed: true });
    // The reply to `optional` may have been lost, and the server refuses a second try.
    const placed = own.find(({ x, y }) => game.optional.some((target) => target.x === x && target.y === y));
    if (placed) reporter.update({ ownOptional: formatPoint(placed) });

    server.quietTime = { from: timeline.lastCall() - server.speed.scaled(QUIET_MS), until: timeline.latestDeadline };
    const now = clock.now();
    const budget = Math.max(timeline.lastCall() - now, LATE_SHARE * (timeline.earliestDeadline - now));
    // The margin may grow while the planner runs. The submitter goes by the latest one, so the planner need not.
    const outcome = await guard.plan(runners, makeTask(game, true, budget, stop));
    if (!stop.aborted) judgePlanners(options, current, outcome, budget >= server.speed.scaled(FAIR_BUDGET_MS));
    return undefined;
  } finally {
    planned.abort();
    await submitting;
  }
}

/** A planner that throws, as one does for a game outside the contest's limits, has failed like any other. */
function listRunners(planners: Planners, names: readonly string[]): PlannerRunner[] {
  return planners.runnersFor(names).map(
    (run, i) => (task) =>
      run(task).catch((error: unknown) => {
        const failure = { kind: "crash", detail: describeError(error) } as const;
        return { planner: names[i] ?? "", version: planners.version, best: null, failure, stderr: "" };
      }),
  );
}

function judgePlanners(
  { planners, guard, reporter }: PlayOptions,
  game: CurrentGame,
  { chosen, hasScored, fallback }: PlanningOutcome,
  wasBudgetFair: boolean,
): void {
  const results = fallback ? [...chosen, fallback] : chosen;
  // The submissions of a lone built-in planner already say all that there is to say about it.
  if (results.length > 1 || results.some(({ planner }) => parseProgram(planner)))
    game.reporter.update({ plannerScores: results.map(toPlannerScore) });
  if (!hasScored && !wasBudgetFair) return;

  const failures = chosen.filter(({ failure }) => failure || !hasScored).map(describeFailure);
  for (const failure of failures) reporter.warn(failure);
  const plannerFailure = hasScored ? null : failures.join("; ");
  game.reporter.update({ plannerFailure });
  guard.isExpectingFailure = !hasScored;
  if (plannerFailure && chosen.some(({ planner }) => !parseProgram(planner))) planners.reportFailure?.(plannerFailure);
}

function toPlannerScore({ planner, version, best, failure, stderr }: PlannerResult): PlannerScore {
  const score = best?.score ?? null;
  return {
    planner,
    version,
    stderr,
    score,
    lastPointStep: best && lastPointStep(best),
    failure: failure?.detail ?? null,
  };
}

async function placeOptional(
  { server }: PlayOptions,
  { id, timeline, reporter }: CurrentGame,
  target: WirePoint,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted && server.client.readyAt("optional") < timeline.latest(TIMELINE.reveal)) {
    const reply = await server.call("optional", signal, (client, options) => client.optional(id, target, options));
    if (reply instanceof CallError) continue;
    if (reply.body.status) reporter.update({ ownOptional: target });
    return;
  }
}

/** The first state that has the optional targets, or that is another game's. */
async function awaitReveal(
  { clock, server }: PlayOptions,
  current: CurrentGame,
  signal: AbortSignal,
): Promise<Reply<"state"> | undefined> {
  const { timeline } = current;
  // One extra call goes out just early enough that, even if it times out, the rate limit allows the call at the reveal.
  // The extra call narrows the timeline, and leaves an open connection.
  const earliestReveal = timeline.earliestDeadline - server.speed.scaled(TIMELINE.deadline - TIMELINE.reveal);
  const warmUpAt = earliestReveal - server.client.interval - server.latency.timeout();
  let isWarm = warmUpAt < server.client.readyAt("state");
  while (!signal.aborted) {
    await clock.sleepUntil(isWarm ? timeline.latest(TIMELINE.reveal) + REVEAL_LAG_MS : warmUpAt, signal);
    isWarm = true;
    const reply = await server.state(signal);
    if (reply instanceof CallError) continue;
    if (!showsGame(reply.body, current)) return reply;
    timeline.narrow(reply);
    if (reply.body.is_set_optional) return reply;
  }
  return undefined;
}
