import { type Clock, InputError, systemClock } from "@slalom/runtime";
import { CONTEST_GAMES, CONTEST_RADIUS, MAX_GAME_ID, TIMELINE } from "@slalom/sim";
import { Contest, type ContestOptions } from "./contest";
import { type FaultOptions, injectFaults } from "./faults";
import { type EnteredRival, playRivals, type RivalsOptions } from "./rivals";
import { DEFAULT_RIVALS, pickRivals } from "./roster";
import { type Handler, makeRoutes, type RoutesOptions } from "./routes";

export interface ArenaOptions
  extends Pick<RoutesOptions, "players" | "swaggerFolder">,
    Pick<RivalsOptions, "run" | "onRivalFailure">,
    Pick<ContestOptions, "seed" | "givenGames" | "state">,
    Partial<Pick<ContestOptions, "firstGameId" | "period">> {
  readonly rivals?: number;
  readonly entered?: readonly EnteredRival[];
  readonly games?: number;
  /** How many times faster than the official server it runs, rate limiter included. */
  readonly speed?: number;
  /** Multiplies the rivals' planning time. By default it shrinks as far as `speed` demands. */
  readonly effort?: number;
  /** Milliseconds before the first game. */
  readonly countdown?: number;
  /** Milliseconds by which the arena's clock is off. */
  readonly skew?: number;
  readonly faults?: FaultOptions;
  readonly clock?: Clock;
}

export interface Arena extends Pick<RoutesOptions, "contest" | "timestamp"> {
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
  const playing = playRivals({ ...options, contest, rivals, effort, clock, timestamp }, closing.signal);
  const routes = makeRoutes({ ...options, contest, clock, timestamp });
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
