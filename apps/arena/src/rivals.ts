import { setMaxListeners } from "node:events";
import { withDeadline } from "@slalom/runtime";
import { drawSeed, formatPoint, makeRandom, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { chooseOptional, DEFAULT_POLICY } from "@slalom/solver";
import type { ArenaContext, EnteredRival } from "./context";
import { type ArenaGame, getTargets } from "./game";
import type { Rival } from "./roster";
import { viewState } from "./views";

/** A planner with no budget stops by itself, and is given this long in case the machine is busy. */
const UNTIMED_MS = 1000;
/** The least time in which a planner thread gets a plan out. */
const SHORTEST_MS = 8;
/** An entered rival plans for this share of the time to the deadline. */
const ENTERED_SHARE = 0.95;

type AnyRival = EnteredRival & Partial<Omit<Rival, "planner">>;

/** Plays the rivals until the contest ends. They are bound by the same rules and deadlines as any player. */
export async function playRivals(
  context: ArenaContext,
  rivals: readonly AnyRival[],
  signal: AbortSignal,
): Promise<void> {
  const { contest, clock, timestamp } = context;
  const { firstGameId, lastGameId, seed } = contest.options;
  const sleepUntil = async (time: number): Promise<void> => {
    while (timestamp() < time && !signal.aborted) await clock.sleepUntil(clock.now() + time - timestamp(), signal);
  };

  for (let id = Math.max(firstGameId, contest.lastEnded() + 1); id <= lastGameId && !signal.aborted; id++) {
    await sleepUntil(contest.getStartTime(id));
    const game = contest.advance(timestamp());
    if (game?.id !== id) continue;
    const { required } = parseGame(getTargets(game));
    for (const [i, { name, policy = DEFAULT_POLICY }] of rivals.entries()) {
      const target = chooseOptional(policy, required, makeRandom(seed, id, i));
      contest.submitOptional(name, id, formatPoint(target), timestamp());
    }

    await sleepUntil(game.revealAt);
    contest.advance(timestamp());
    const random = makeRandom(seed, -id);
    await withDeadline(clock, clock.now() + game.deadline - timestamp(), signal, (inTime) => {
      setMaxListeners(0, inTime);
      return Promise.all(rivals.map((rival) => playRival(context, game, rival, drawSeed(random), inTime)));
    });
  }
}

async function playRival(
  { contest, run, effort, onRivalFailure, timestamp }: ArenaContext,
  game: ArenaGame,
  { name, planner, milliseconds, sees, steps = PLAN_LENGTH }: AnyRival,
  seed: number,
  signal: AbortSignal,
): Promise<void> {
  const state = viewState(game, name, timestamp());
  const isEntered = milliseconds === undefined;
  const rosterMs = milliseconds ? Math.max(SHORTEST_MS, milliseconds * effort) : UNTIMED_MS;
  // A full tie goes to the earlier plan, so an entered rival's best plan is submitted with the time at which it was found.
  let foundAt: number | undefined;
  const result = await run(planner, {
    game: parseGame({ ...state, optional: state.optional.slice(0, sees) }),
    milliseconds: isEntered ? ENTERED_SHARE * state.plan_time : rosterMs,
    hasDeadline: isEntered,
    onPlan: () => (foundAt = isEntered ? timestamp() : undefined),
    state,
    seed,
    signal,
  });
  if (signal.aborted) return;
  if (result.failure) onRivalFailure?.(name, game.id, result);
  if (isEntered && !result.best) return;
  const angles = Array.from({ length: PLAN_LENGTH }, (_, step) =>
    String((step < steps && result.best?.plan[step]) || 0),
  );
  contest.submitPlan(name, game.id, angles, foundAt ?? timestamp());
}
