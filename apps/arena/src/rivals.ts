import type { Clock } from "@slalom/runtime";
import { drawSeed, formatPoint, makeRandom, parseGame } from "@slalom/sim";
import { chooseOptional, DEFAULT_POLICY, type PlannerFailure, type PlannerRunner, type Solver } from "@slalom/solver";
import type { Contest } from "./contest";
import { type ArenaGame, getTargets } from "./game";
import type { Rival } from "./roster";

/** A planner with no budget stops by itself, and is given this long in case the machine is busy. */
const UNTIMED_MS = 1000;
/** The least time in which a planner thread gets a plan out. */
const SHORTEST_MS = 8;

/** An entered rival has to be done this share of its time before the deadline. */
const MARGIN_SHARE = 0.05;

/** A rival that the user has entered, beside those of the roster. It plans from the reveal to the deadline. */
export interface EnteredRival {
  readonly name: string;
  readonly run: PlannerRunner;
  readonly onFailure?: (gameId: number, failure: PlannerFailure, stderr: string) => void;
}

export interface RivalsOptions {
  readonly contest: Contest;
  readonly rivals: readonly Rival[];
  readonly entered: readonly EnteredRival[];
  readonly solver: Solver;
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
      submitPlans(options, game),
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

async function submitPlans(
  { contest, rivals, solver, effort, timestamp, signal }: RivalsOptions,
  game: ArenaGame,
): Promise<void> {
  const whole = parseGame(getTargets(game));
  const random = makeRandom(contest.options.seed, -game.id);
  for (const { name, planner, milliseconds, sees, steps } of rivals) {
    if (signal.aborted || timestamp() >= game.deadline) return;
    const { plan } = await solver.solve({
      game: { ...whole, optional: whole.optional.slice(0, sees) },
      planner,
      milliseconds: milliseconds > 0 ? Math.max(SHORTEST_MS, milliseconds * effort) : UNTIMED_MS,
      seed: drawSeed(random),
      signal,
    });
    const angles = plan.map((angle, step) => String(step < steps ? angle : 0));
    contest.submitPlan(name, game.id, angles, timestamp());
  }
}

async function playEntered(
  { contest, timestamp, signal }: RivalsOptions,
  game: ArenaGame,
  { name, run, onFailure }: EnteredRival,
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
  const targets = parseGame(getTargets(game));
  const { best, failure, stderr } = await run({ game: targets, seed, milliseconds, signal, onPlan });
  if (signal.aborted) return;
  if (best) contest.submitPlan(name, game.id, best.plan.map(String), foundAt ?? timestamp());
  if (failure) onFailure?.(game.id, failure, stderr);
}
