import { type Clock, withDeadline } from "@slalom/runtime";
import { drawSeed, formatPoint, makeRandom, PLAN_LENGTH, parseGame } from "@slalom/sim";
import { chooseOptional, DEFAULT_POLICY, type PlannerResult, type RunPlanner } from "@slalom/solver";
import type { Contest } from "./contest";
import { type ArenaGame, getTargets } from "./game";
import type { Rival } from "./roster";
import { viewState } from "./views";

/** A planner with no budget stops by itself, and is given this long in case the machine is busy. */
const UNTIMED_MS = 1000;
/** The least time in which a planner thread gets a plan out. */
const SHORTEST_MS = 8;

/** An entered rival has to be done this share of its time before the deadline. */
const MARGIN_SHARE = 0.05;

/** A rival that the user has entered, beside those of the roster. It plans from the reveal to the deadline. */
export interface EnteredRival {
  readonly name: string;
  readonly planner: string;
}

export interface RivalsOptions {
  readonly contest: Contest;
  readonly rivals: readonly Rival[];
  readonly entered: readonly EnteredRival[];
  /** Is given all the rivals' tasks of a game at once, and may make them wait their turn. */
  readonly run: RunPlanner;
  readonly onRivalFailure?: (name: string, gameId: number, result: PlannerResult) => void;
  /** Multiplies every rival's planning time. */
  readonly effort: number;
  readonly clock: Clock;
  readonly timestamp: () => number;
  readonly signal: AbortSignal;
}

/** Plays the rivals until the contest ends. They are bound by the same rules and deadlines as any player. */
export async function playRivals(options: RivalsOptions): Promise<void> {
  const { contest, clock, timestamp, signal } = options;
  const sleepUntil = async (time: number): Promise<void> => {
    while (timestamp() < time && !signal.aborted) await clock.sleepUntil(clock.now() + time - timestamp(), signal);
  };

  const { firstGameId, lastGameId } = contest.options;
  for (let id = Math.max(firstGameId, contest.lastEnded() + 1); id <= lastGameId && !signal.aborted; id++) {
    await sleepUntil(contest.getStartTime(id));
    const game = contest.advance(timestamp());
    if (game?.id !== id) continue;
    placeTargets(options, game);
    await sleepUntil(game.revealAt);
    contest.advance(timestamp());
    await Promise.all([
      withDeadline(clock, clock.now() + game.deadline - timestamp(), signal, (inTime) =>
        playRoster(options, game, inTime),
      ),
      ...options.entered.map((rival, i) => playEntered(options, game, rival, i)),
    ]);
  }
}

function placeTargets({ contest, rivals, entered, timestamp }: RivalsOptions, game: ArenaGame): void {
  const { required } = parseGame(getTargets(game));
  const everyone = [...rivals, ...entered.map(({ name }) => ({ name, policy: DEFAULT_POLICY }))];
  for (const [i, { name, policy }] of everyone.entries()) {
    const target = chooseOptional(policy, required, makeRandom(contest.options.seed, game.id, i));
    contest.submitOptional(name, game.id, formatPoint(target), timestamp());
  }
}

async function playRoster(
  { contest, rivals, run, effort, timestamp }: RivalsOptions,
  game: ArenaGame,
  signal: AbortSignal,
): Promise<void> {
  const whole = parseGame(getTargets(game));
  const random = makeRandom(contest.options.seed, -game.id);
  const playing = rivals.map(async ({ name, planner, milliseconds, sees, steps }) => {
    const { best } = await run(planner, {
      game: { ...whole, optional: whole.optional.slice(0, sees) },
      milliseconds: milliseconds > 0 ? Math.max(SHORTEST_MS, milliseconds * effort) : UNTIMED_MS,
      seed: drawSeed(random),
      signal,
    });
    const angles = Array.from({ length: PLAN_LENGTH }, (_, step) => String(step < steps ? (best?.plan[step] ?? 0) : 0));
    if (!signal.aborted) contest.submitPlan(name, game.id, angles, timestamp());
  });
  await Promise.all(playing);
}

async function playEntered(
  { contest, run, onRivalFailure, timestamp, signal }: RivalsOptions,
  game: ArenaGame,
  { name, planner }: EnteredRival,
  index: number,
): Promise<void> {
  const milliseconds = (1 - MARGIN_SHARE) * (game.deadline - timestamp());
  if (signal.aborted || milliseconds <= 0) return;
  const seed = drawSeed(makeRandom(contest.options.seed, -game.id, index));
  // A full tie goes to the earlier plan, so the rival's best plan is submitted with the time at which it was found.
  let foundAt: number | undefined;
  const onPlan = (): void => {
    foundAt = timestamp();
  };
  const state = viewState(game, name, timestamp());
  const result = await run(planner, {
    game: parseGame(state),
    state,
    seed,
    milliseconds,
    hasDeadline: true,
    signal,
    onPlan,
  });
  if (signal.aborted) return;
  if (result.best) contest.submitPlan(name, game.id, result.best.plan.map(String), foundAt ?? timestamp());
  if (result.failure) onRivalFailure?.(name, game.id, result);
}
