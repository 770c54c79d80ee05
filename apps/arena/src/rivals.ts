import type { Clock } from "@slalom/protocol";
import { drawSeed, formatPoint, makeRandom, parseGame } from "@slalom/sim";
import { chooseOptional, type Solver } from "@slalom/solver";
import { type ArenaGame, type Contest, targetsOf } from "./contest";
import type { Rival } from "./roster";

/** A planner with no budget stops by itself, and is given this long in case the machine is busy. */
const UNTIMED_MS = 1000;
/** The least time in which a planner thread gets a plan out. */
const SHORTEST_MS = 8;

export interface RivalsOptions {
  readonly contest: Contest;
  readonly rivals: readonly Rival[];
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

  for (let id = contest.options.firstGameId; id <= contest.options.lastGameId && !signal.aborted; id++) {
    await sleepUntil(contest.startOf(id));
    const game = contest.advance(timestamp());
    if (game?.id !== id) continue;
    placeTargets(options, game);
    await sleepUntil(game.revealAt);
    contest.advance(timestamp());
    await submitPlans(options, game);
  }
}

function placeTargets({ contest, rivals, timestamp }: RivalsOptions, game: ArenaGame): void {
  const { required } = parseGame(targetsOf(game));
  for (const [i, { name, policy }] of rivals.entries()) {
    const target = chooseOptional(policy, required, makeRandom(contest.options.seed, game.id, i));
    contest.submitOptional(name, game.id, formatPoint(target), timestamp());
  }
}

async function submitPlans(
  { contest, rivals, solver, effort, timestamp, signal }: RivalsOptions,
  game: ArenaGame,
): Promise<void> {
  const whole = parseGame(targetsOf(game));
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
    contest.submitPlan(
      name,
      game.id,
      plan.map((angle, step) => String(step < steps ? angle : 0)),
      timestamp(),
    );
  }
}
