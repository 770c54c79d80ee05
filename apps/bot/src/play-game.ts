/** One game, from its first state to its last plan. */
import { CallError, type Reply, withDeadline } from "@slalom/protocol";
import { drawSeed, type Game, type Point, parseGame, type Random, spellPoint, TIMELINE } from "@slalom/sim";
import {
  chooseOptional,
  type PlannerName,
  type PolicyName,
  type ScoredPlan,
  type Solver,
  scorePlan,
} from "@slalom/solver";
import type { Context } from "./context";
import type { Round } from "./round";
import { isSameGame } from "./same-run";
import { Submitter } from "./submitter";

/** The server fixes the optional targets within 2 ms of the reveal. Asking too early would cost a whole second. */
const REVEAL_LAG_MS = 8;
/** Background work stays away from this long before the last call. */
const CALM_MS = 300;
/** A bot that joins too late for its usual margin plans for this share of what is left. */
const LATE_SHARE = 0.5;

export interface Tactics {
  readonly solver: Solver;
  readonly planner: PlannerName;
  readonly policy: PolicyName;
  readonly random: Random;
  /** How long to plan the early fallback for, on the official timeline. */
  readonly fallbackMs: number;
}

/** Plays a game. If the server turns out to have moved on to another, that one's state is returned. */
export async function playGame(context: Context, tactics: Tactics, round: Round): Promise<Reply<"state"> | undefined> {
  const { clock, server, stop, calm } = context;
  const { first, timeline, log } = round;
  const submitter = new Submitter(context, first.body.game_id, timeline, log);
  const plan = async (game: Game, isRevealed: boolean, milliseconds: number, signal: AbortSignal): Promise<void> => {
    const { solver, planner, random } = tactics;
    const seed = drawSeed(random);
    const onPlan = (found: ScoredPlan): void => submitter.offer({ ...found, planner, seed, game, isRevealed });
    // Even a plan that scores nothing earns rank points. This one is sent only if the planner is slow to beat it.
    if (isRevealed === first.body.is_set_optional) onPlan(scorePlan(game, []));
    await solver.solve({ game, planner, seed, milliseconds, signal, onPlan });
  };

  // The fallback is planned while the optional target is placed and the reveal awaited. It also warms up the threads.
  const playOpening = async (signal: AbortSignal): Promise<Reply<"state"> | undefined> => {
    const game = parseGame(first.body);
    const own = first.body.can_submit_optional ? [chooseOptional(tactics.policy, game.required, tactics.random)] : [];
    const budget = Math.min(server.link.scaled(tactics.fallbackMs), first.body.optional_time);
    for (const target of own) void placeOptional(context, round, target, signal);
    const [, revealed] = await Promise.all([
      plan({ ...game, optional: own }, false, budget, signal),
      awaitReveal(context, round, signal),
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
    if (!isSameGame(revealed.body, first.body)) return revealed;

    log.change({ targets: revealed.body, isRevealed: true });
    calm.reserve(timeline.lastCall() - server.link.scaled(CALM_MS), timeline.latestDeadline);
    const now = clock.now();
    const budget = Math.max(timeline.lastCall() - now, LATE_SHARE * (timeline.earliestDeadline - now));
    // The margin may grow while the planner runs. The submitter goes by the latest one, so the planner need not.
    await plan(parseGame(revealed.body), true, budget, stop);
    return undefined;
  } finally {
    planned.abort();
    await submitting;
  }
}

async function placeOptional(
  { server }: Context,
  { first, log }: Round,
  target: Point,
  signal: AbortSignal,
): Promise<void> {
  const spelled = spellPoint(target);
  while (!signal.aborted) {
    const reply = await server.call("optional", signal, (client, options) =>
      client.optional(first.body.game_id, spelled, options),
    );
    if (reply instanceof CallError) continue;
    if (reply.body.status) log.change({ ownOptional: spelled });
    return;
  }
}

/** The first state that has the optional targets, or that is another game's. */
async function awaitReveal(
  { clock, server }: Context,
  { first, timeline }: Round,
  signal: AbortSignal,
): Promise<Reply<"state"> | undefined> {
  // The first state's round trip may have opened a connection. One more look, while the slot can be spared, is sharper.
  let canLookEarly = first.body.optional_time > 4 * server.client.interval + server.link.timeout();
  while (!signal.aborted) {
    if (!canLookEarly) await clock.sleepUntil(timeline.latest(TIMELINE.reveal) + REVEAL_LAG_MS, signal);
    canLookEarly = false;
    const reply = await server.state(signal);
    if (reply instanceof CallError) continue;
    if (!isSameGame(reply.body, first.body)) return reply;
    timeline.narrow(reply);
    if (reply.body.is_set_optional) return reply;
  }
  return undefined;
}
