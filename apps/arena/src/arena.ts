import { InputError, systemClock } from "@slalom/runtime";
import { CONTEST_GAMES, CONTEST_RADIUS, MAX_GAME_ID, TIMELINE } from "@slalom/sim";
import { Contest, type ContestOptions } from "./contest";
import type { ArenaContext, EnteredRival, Handler } from "./context";
import { type FaultOptions, injectFaults } from "./faults";
import { playRivals } from "./rivals";
import { DEFAULT_RIVALS, pickRivals } from "./roster";
import { makeRoutes } from "./routes";

export interface ArenaOptions
  extends Omit<ArenaContext, "contest" | "timestamp" | "effort" | "clock">,
    Partial<
      Pick<ArenaContext & ContestOptions, "effort" | "clock" | "givenGames" | "state" | "firstGameId" | "period">
    > {
  readonly seed: number;
  readonly rivals?: number;
  readonly entered?: readonly EnteredRival[];
  readonly games?: number;
  /** How many times faster than the official server it runs, rate limiter included. */
  readonly speed?: number;
  /** Milliseconds before the first game. */
  readonly countdown?: number;
  /** Milliseconds by which the arena's clock is off. */
  readonly skew?: number;
  readonly faults?: FaultOptions;
}

export interface Arena extends Pick<ArenaContext, "contest" | "timestamp"> {
  readonly handle: Handler;
  /** Stops the rivals. */
  close(): Promise<void>;
}

const COUNTDOWN_MS = 2000;
/** Up to this speed, the rivals' second of planning fits easily between the reveal and the deadline. */
const FULL_EFFORT_SPEED = 4;

/** Starts a contest. It answers through `handle`, and `listen` puts that on a port. */
export function openArena(options: ArenaOptions): Arena {
  const { players, speed = 1, clock = systemClock, faults, firstGameId = 1, givenGames, entered = [] } = options;
  const rivals = [...pickRivals(options.rivals ?? DEFAULT_RIVALS), ...entered];
  const names = [...new Set(players.values()), ...rivals.map(({ name }) => name)];
  const taken = names.find((name, i) => names.indexOf(name) !== i);
  if (taken)
    throw new InputError(`the user id ${taken} belongs to one of the arena's rivals, and to another player too`);

  const otherRadius = givenGames?.find((game) => Number(game.checkpoint_size) !== CONTEST_RADIUS)?.checkpoint_size;
  if (otherRadius) throw new InputError(`the arena's games have a radius of ${CONTEST_RADIUS}, not ${otherRadius}`);

  const epoch = clock.wall() - clock.now() + (options.skew ?? 0);
  const timestamp = (): number => Math.floor(epoch + clock.now());
  const contest = new Contest({
    ...options,
    startAt: timestamp() + (options.countdown ?? COUNTDOWN_MS),
    firstGameId,
    lastGameId: Math.min(MAX_GAME_ID, firstGameId + (options.games ?? CONTEST_GAMES) - 1),
    timeScale: 1 / speed,
    period: options.period ?? TIMELINE.period,
  });

  const closing = new AbortController();
  const effort = options.effort ?? Math.min(1, FULL_EFFORT_SPEED / speed);
  const context = { ...options, contest, effort, clock, timestamp };
  const playing = playRivals(context, rivals, closing.signal);
  const routes = makeRoutes(context);
  return {
    contest,
    timestamp,
    handle: faults ? injectFaults(routes, faults, clock, 1 / speed) : routes,
    close: () => {
      closing.abort();
      return playing;
    },
  };
}
