/** One game, from its first state to its last plan. */
import type { PlannerScore } from "@slalom/db";
import { CallError, type Reply } from "@slalom/protocol";
import { withDeadline } from "@slalom/runtime";
import { drawSeed, formatPoint, type Game, parseGame, type Random, TIMELINE, type WirePoint } from "@slalom/sim";
import {
  type FoundPlan,
  isProgram,
  lastPointStep,
  type PlannerResult,
  type RunPlanner,
  runPlanners,
  STAND_IN,
  scorePlan,
  type Task,
} from "@slalom/solver";
import type { Chooser } from "../choice/chooser";
import { describeFailure } from "../choice/trials";
import type { JudgedLineup, PlayListener } from "../contracts";
import { type CurrentGame, showsGame } from "./current-game";
import type { FallbackGuard, PlanningOutcome } from "./fallback";
import { Submitter, type SubmitterOptions } from "./submitter";

export interface PlayOptions extends SubmitterOptions {
  readonly log: PlayListener;
  readonly chooser: Chooser;
  readonly guard: FallbackGuard;
  readonly random: Random;
  readonly threads: number;
  /** How long a program may take to start. */
  readonly startUpMs?: number;
  /** How long every planner plans before the reveal, on the official timeline, in place of the usual times. */
  readonly earlyPlanMs?: number;
}

/** With few targets, a built-in planner has found all that it will by then. */
const EARLY_PLAN_MS = 500;
/** A program's first run lasts until this long before the reveal, so that it has ended when its second begins. */
const BEFORE_REVEAL_MS = 100;
/** The server fixes the optional targets within 2 ms of the reveal. Asking too early would cost a whole second. */
const REVEAL_LAG_MS = 8;
/** A bot that joins too late for its usual margin plans for this share of what is left. */
const LATE_SHARE = 0.5;
/** A planner that finds nothing in less time than this, because the bot joined late, has not failed. */
const FAIR_BUDGET_MS = 3000;

/** Plays a game. If the server turns out to have moved on to another, that one's state is returned. */
export async function playGame(
  options: PlayOptions,
  current: CurrentGame,
  stop: AbortSignal,
): Promise<Reply<"state"> | undefined> {
  const { clock, server, random, guard, threads, startUpMs, earlyPlanMs } = options;
  const { first, timeline } = current;
  const lineup = options.chooser.take(current.id);
  const submitter = new Submitter(options, current);
  const makeTask = (game: Game, state: Reply<"state">, milliseconds: number, signal: AbortSignal): Task => {
    const seed = drawSeed(random);
    const isRevealed = state.body.is_set_optional;
    const onPlan = (found: FoundPlan): void => {
      if (isRevealed || !signal.aborted) submitter.offer({ ...found, seed, game, isRevealed });
    };
    // Even a plan that scores nothing earns rank points. So a game's first task offers one, in case the planners are slow.
    if (state === first) onPlan({ ...scorePlan(game, []), planner: STAND_IN, version: lineup.version });
    const task = { game, seed, milliseconds, threads, signal, onPlan };
    return { ...task, state: ageState(state, clock.now()), hasDeadline: true, startUpMs };
  };

  const opening = parseGame(first.body);
  const mayPlace = first.body.can_submit_optional && !first.body.is_set_optional;
  const own = mayPlace ? [await lineup.chooseOptional(lineup.policy, opening.required, drawSeed(random))] : [];
  // The early plan is made while the optional target is placed and the reveal awaited. It also warms up the threads.
  const playOpening = (signal: AbortSignal): Promise<Reply<"state"> | undefined> => {
    for (const target of own) void placeOptional(options, current, formatPoint(target), signal);
    const untilReveal = ageState(first, clock.now()).optional_time;
    const budget = Math.min(server.speed.scaled(earlyPlanMs ?? EARLY_PLAN_MS), untilReveal);
    const programMs = earlyPlanMs ? budget : Math.max(budget, untilReveal - server.speed.scaled(BEFORE_REVEAL_MS));
    const run: RunPlanner = (planner, task) =>
      lineup.run(planner, isProgram(planner) ? { ...task, milliseconds: programMs } : task);
    const runChosen = (task: Task): Promise<PlannerResult[]> => runPlanners(run, lineup.planners, task);
    const task = makeTask({ ...opening, optional: own }, first, budget, signal);
    void (guard.isExpectingFailure ? guard.plan(runChosen, task) : runChosen(task));
    return awaitReveal(options, current, signal);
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
    current.update({ targets: revealed.body, isRevealed: true });
    // The reply to `optional` may have been lost, and the server refuses a second try.
    const placed = own.find(({ x, y }) => game.optional.some((target) => target.x === x && target.y === y));
    if (placed) current.update({ ownOptional: formatPoint(placed) });

    const now = clock.now();
    const budget = Math.max(timeline.lastCall() - now, LATE_SHARE * (timeline.earliestDeadline - now));
    // The margin may grow while the planner runs. The submitter goes by the latest one, so the planner need not.
    const runChosen = (task: Task): Promise<PlannerResult[]> => runPlanners(lineup.run, lineup.planners, task);
    const outcome = await guard.plan(runChosen, makeTask(game, revealed, budget, stop));
    if (stop.aborted) return undefined;
    const results = outcome.fallback ? [...outcome.chosen, outcome.fallback] : outcome.chosen;
    // The submissions of a lone built-in planner already say all that there is to say about it.
    if (results.length > 1 || lineup.planners.some(isProgram))
      current.update({ plannerScores: results.map(toPlannerScore) });
    const wasFair = budget >= server.speed.scaled(FAIR_BUDGET_MS);
    if (outcome.hasScored || wasFair) judgePlanners(options, current.id, lineup, outcome);
    if (outcome.hasScored && wasFair) options.log.plannersScored(game, outcome.chosen);
    return undefined;
  } finally {
    planned.abort();
    await submitting;
  }
}

/** A state as the server would give it now. */
function ageState({ body, receivedAt }: Reply<"state">, now: number): Reply<"state">["body"] {
  const age = (time: number): number => Math.max(0, Math.floor(time - (now - receivedAt)));
  return { ...body, optional_time: age(body.optional_time), plan_time: age(body.plan_time) };
}

function judgePlanners(
  { chooser, guard, log }: PlayOptions,
  gameId: number,
  lineup: JudgedLineup,
  { chosen, hasScored }: PlanningOutcome,
): void {
  const failed = chosen.filter(({ failure }) => failure || !hasScored);
  const causes = failed.map(describeFailure);
  for (const cause of causes) log.warn(cause);
  guard.isExpectingFailure = !hasScored;
  log.plannersJudged(lineup, hasScored ? null : causes.join("; "), gameId);
  chooser.judge(failed, hasScored);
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
  { id, timeline, update }: CurrentGame,
  target: WirePoint,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted && server.client.readyAt("optional") < timeline.latest(TIMELINE.reveal)) {
    const reply = await server.call("optional", signal, (client, options) => client.optional(id, target, options));
    if (reply instanceof CallError) continue;
    if (reply.body.status) update({ ownOptional: target });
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
