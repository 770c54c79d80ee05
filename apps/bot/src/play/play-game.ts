/** One game, from its first state to its last plan. */
import type { PlannerScore } from "@slalom/db";
import { CallError, type Reply } from "@slalom/protocol";
import { withDeadline } from "@slalom/runtime";
import { drawSeed, formatPoint, type Game, type Point, parseGame, TIMELINE } from "@slalom/sim";
import type { FoundPlan, PlannerResult, RunPlanner, Task } from "@slalom/solver";
import { isProgram, lastPointStep, runPlanners, STAND_IN, scorePlan } from "@slalom/solver";
import { describeFailure } from "../choice/trials";
import { planWithFallback } from "./fallback";
import { type CurrentGame, type Player, showsGame } from "./player";
import { Submitter } from "./submitter";

type State = Reply<"state">;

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
export async function playGame(player: Player, current: CurrentGame, stop: AbortSignal): Promise<State | undefined> {
  const { clock, server, monitor, chooser, random, threads, startUpMs, earlyPlanMs } = player;
  const { first, timeline } = current;
  const lineup = chooser.take(current.id);
  const submitter = new Submitter(player, current);
  const makeTask = (game: Game, state: State, milliseconds: number, signal: AbortSignal): Task => {
    const seed = drawSeed(random);
    const isRevealed = state.body.is_set_optional;
    const onPlan = (found: FoundPlan): void => {
      if (isRevealed || !signal.aborted) submitter.offer({ ...found, seed, game, isRevealed });
    };
    // Even a plan that scores nothing earns rank points. So a game's first task offers one, in case the planners are slow.
    if (state === first) onPlan({ ...scorePlan(game, []), planner: STAND_IN, version: lineup.build.version });
    const task = { game, seed, milliseconds, threads, signal, onPlan };
    return { ...task, state: ageState(state, clock.now()), hasDeadline: true, startUpMs };
  };

  const opening = parseGame(first.body);
  const mayPlace = first.body.can_submit_optional && !first.body.is_set_optional;
  const own = mayPlace ? await lineup.chooseOptional(lineup.policy, opening.required, drawSeed(random)) : undefined;
  // The early plan is made while the optional target is placed and the reveal awaited. It also warms up the threads.
  const playOpening = (signal: AbortSignal): Promise<State | undefined> => {
    if (own) void placeOptional(player, current, own, signal);
    const untilReveal = ageState(first, clock.now()).optional_time;
    const budget = Math.min(server.speed.scaled(earlyPlanMs ?? EARLY_PLAN_MS), untilReveal);
    const programMs = earlyPlanMs ? budget : Math.max(budget, untilReveal - server.speed.scaled(BEFORE_REVEAL_MS));
    const run: RunPlanner = (planner, task) =>
      lineup.run(planner, isProgram(planner) ? { ...task, milliseconds: programMs } : task);
    const runChosen = (task: Task): Promise<PlannerResult[]> => runPlanners(run, lineup.planners, task);
    const task = makeTask({ ...opening, optional: own ? [own] : [] }, first, budget, signal);
    void (player.isExpectingFailure ? planWithFallback(player, runChosen, task) : runChosen(task));
    return awaitReveal(player, current, signal);
  };

  const planned = new AbortController();
  const submitting = submitter.run(planned.signal);
  try {
    const revealed = first.body.is_set_optional
      ? first
      : await withDeadline(clock, timeline.earliestDeadline, stop, playOpening);
    if (!revealed || !showsGame(revealed, current)) return revealed;

    const game = parseGame(revealed.body);
    current.update({ targets: revealed.body, isRevealed: true });
    // The reply to `optional` may have been lost, and the server refuses a second try.
    if (own && game.optional.some(({ x, y }) => x === own.x && y === own.y))
      current.update({ ownOptional: formatPoint(own) });

    const now = clock.now();
    // The margin may grow while the planner runs. The submitter goes by the latest one, so the planner need not.
    const budget = Math.max(timeline.lastCall() - now, LATE_SHARE * (timeline.earliestDeadline - now));
    const runChosen = (task: Task): Promise<PlannerResult[]> => runPlanners(lineup.run, lineup.planners, task);
    const task = makeTask(game, revealed, budget, stop);
    const { chosen, hasScored, fallback } = await planWithFallback(player, runChosen, task);
    if (stop.aborted) return undefined;
    const results = fallback ? [...chosen, fallback] : chosen;
    // The submissions of a lone built-in planner already say all that there is to say about it.
    if (results.length > 1 || lineup.planners.some(isProgram))
      current.update({ plannerScores: results.map(toPlannerScore) });
    const wasFair = budget >= server.speed.scaled(FAIR_BUDGET_MS);
    if (!hasScored && !wasFair) return undefined;

    const failed = chosen.filter(({ failure }) => failure || !hasScored);
    const causes = failed.map(describeFailure);
    for (const cause of causes) monitor.warn(cause);
    player.isExpectingFailure = !hasScored;
    monitor.plannersJudged(lineup, hasScored ? null : causes.join("; "), current.id);
    chooser.judge(failed, hasScored);
    if (hasScored && wasFair) monitor.plannersScored(game, chosen);
  } finally {
    planned.abort();
    await submitting;
  }
}

/** A state as the server would give it now. */
function ageState({ body, receivedAt }: State, now: number): State["body"] {
  const age = (time: number): number => Math.max(0, Math.floor(time - (now - receivedAt)));
  return { ...body, optional_time: age(body.optional_time), plan_time: age(body.plan_time) };
}

function toPlannerScore({ planner, version, best, failure, stderr }: PlannerResult): PlannerScore {
  const found = { score: best?.score ?? null, lastPointStep: best && lastPointStep(best) };
  return { planner, version, stderr, ...found, failure: failure?.detail ?? null };
}

async function placeOptional({ server }: Player, game: CurrentGame, point: Point, signal: AbortSignal): Promise<void> {
  const ownOptional = formatPoint(point);
  while (!signal.aborted && server.client.readyAt("optional") < game.timeline.latest(TIMELINE.reveal)) {
    const reply = await server.call("optional", [game.id, ownOptional], signal);
    if (!(reply instanceof CallError)) return reply.body.status ? game.update({ ownOptional }) : undefined;
  }
}

/** The first state that has the optional targets, or that is another game's. */
async function awaitReveal(player: Player, game: CurrentGame, signal: AbortSignal): Promise<State | undefined> {
  const { clock, server } = player;
  const { timeline } = game;
  // One extra call goes out just early enough that, even if it times out, the rate limit allows the call at the reveal.
  // The extra call narrows the timeline, and leaves an open connection.
  const earliestReveal = timeline.earliestDeadline - server.speed.scaled(TIMELINE.deadline - TIMELINE.reveal);
  const warmUpAt = earliestReveal - server.client.interval - server.latency.timeout();
  for (let isWarm = warmUpAt < server.client.readyAt("state"); !signal.aborted; isWarm = true) {
    await clock.sleepUntil(isWarm ? timeline.latest(TIMELINE.reveal) + REVEAL_LAG_MS : warmUpAt, signal);
    const reply = await server.state(signal);
    if (reply instanceof CallError) continue;
    if (!showsGame(reply, game)) return reply;
    timeline.narrow(reply);
    if (reply.body.is_set_optional) return reply;
  }
}
