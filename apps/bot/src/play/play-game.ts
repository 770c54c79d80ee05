/** One game, from its first state to its last plan. */
import { CallError, type Reply, withDeadline } from "@slalom/protocol";
import {
  drawSeed,
  formatPoint,
  type Game,
  InputError,
  parseGame,
  type Random,
  TIMELINE,
  type WirePoint,
} from "@slalom/sim";
import { type FoundPlan, type PlannerResult, runTogether, STAND_IN, scorePlan } from "@slalom/solver";
import type { DeadlineGuard } from "../deadline-guard";
import { type CurrentGame, showsGame } from "./current-game";
import type { Strategy } from "./events";
import type { PlannerSource } from "./planners";
import { Submitter, type SubmitterOptions } from "./submitter";

export interface PlayOptions extends SubmitterOptions {
  readonly planners: PlannerSource;
  readonly random: Random;
  readonly guard: DeadlineGuard;
  /** How long to plan the early fallback for, on the official timeline. */
  readonly fallbackMs: number;
}

/** The server fixes the optional targets within 2 ms of the reveal. Asking too early would cost a whole second. */
const REVEAL_LAG_MS = 8;
/** Background work stays away from this long before the last call. */
const GUARD_MS = 300;
/** A bot that joins too late for its usual margin plans for this share of what is left. */
const LATE_SHARE = 0.5;

/** Plays a game. If the server turns out to have moved on to another, that one's state is returned. */
export async function playGame(
  options: PlayOptions,
  current: CurrentGame,
  { planners, policy }: Strategy,
  stop: AbortSignal,
): Promise<Reply<"state"> | undefined> {
  const { clock, server, random, guard, logger } = options;
  const { version, runnersFor, chooseOptional } = options.planners.take();
  const { first, timeline, events } = current;
  const submitter = new Submitter(options, current);
  const plan = async (
    game: Game,
    isRevealed: boolean,
    milliseconds: number,
    signal: AbortSignal,
  ): Promise<PlannerResult[]> => {
    const seed = drawSeed(random);
    const onPlan = (found: FoundPlan): void => submitter.offer({ ...found, seed, game, isRevealed });
    // Even a plan that scores nothing earns rank points. This one is sent only if the planner is slow to beat it.
    if (isRevealed === first.body.is_set_optional)
      submitter.offer({ ...scorePlan(game, []), planner: STAND_IN, version, seed, game, isRevealed });
    return runTogether(runnersFor(planners), { game, seed, milliseconds, signal, onPlan }).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      logger.warn(`game ${current.id} cannot be planned: ${error.message}`);
      return [];
    });
  };

  const opening = parseGame(first.body);
  const mayPlace = first.body.can_submit_optional && !first.body.is_set_optional;
  const own = mayPlace ? [chooseOptional(policy, opening.required, random)] : [];
  // The fallback is planned while the optional target is placed and the reveal awaited. It also warms up the threads.
  const playOpening = async (signal: AbortSignal): Promise<Reply<"state"> | undefined> => {
    const budget = Math.min(server.speed.scaled(options.fallbackMs), first.body.optional_time);
    for (const target of own) void placeOptional(options, current, formatPoint(target), signal);
    const [, revealed] = await Promise.all([
      plan({ ...opening, optional: own }, false, budget, signal),
      awaitReveal(options, current, signal),
    ]);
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
    events.targetsRevealed(revealed.body);
    // The reply to `optional` may have been lost, and the server refuses a second try.
    const placed = own.find(({ x, y }) => game.optional.some((target) => target.x === x && target.y === y));
    if (placed) events.targetPlaced(formatPoint(placed));

    guard.reserve(timeline.lastCall() - server.speed.scaled(GUARD_MS), timeline.latestDeadline);
    const now = clock.now();
    const budget = Math.max(timeline.lastCall() - now, LATE_SHARE * (timeline.earliestDeadline - now));
    // The margin may grow while the planner runs. The submitter goes by the latest one, so the planner need not.
    const results = await plan(game, true, budget, stop);
    if (stop.aborted) return undefined;
    events.plannersDone(results);
    for (const { planner, failure } of results) if (failure) logger.warn(`${planner} failed: ${failure.detail}`);
    return undefined;
  } finally {
    planned.abort();
    await submitting;
  }
}

async function placeOptional(
  { server }: PlayOptions,
  { id, timeline, events }: CurrentGame,
  target: WirePoint,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted && server.client.readyAt("optional") < timeline.latest(TIMELINE.reveal)) {
    const reply = await server.call("optional", signal, (client, options) => client.optional(id, target, options));
    if (reply instanceof CallError) continue;
    if (reply.body.status) events.targetPlaced(target);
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
  // One call goes out as late as the slot can be spared, even if it times out. It sharpens the timeline, and leaves a
  // warm connection for the call at the reveal.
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
