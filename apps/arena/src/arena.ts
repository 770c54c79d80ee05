import type { ArenaState } from "@slalom/db/arena-state";
import { type Clock, InputError, systemClock } from "@slalom/runtime";
import { CONTEST_GAMES, CONTEST_RADIUS, MAX_GAME_ID, TIMELINE, type WireGame } from "@slalom/sim";
import type { RunPlanner, Solver } from "@slalom/solver";
import { Contest } from "./contest";
import { type FaultOptions, injectFaults } from "./faults";
import { type EnteredRival, playRivals, type RivalsOptions } from "./rivals";
import { DEFAULT_RIVALS, pickRivals } from "./roster";
import { type Handler, makeRoutes } from "./routes";

export interface ArenaOptions {
  /** User ids by token. */
  readonly players: ReadonlyMap<string, string>;
  /** Plans for the rivals. */
  readonly solver?: Solver;
  readonly run?: RunPlanner;
  readonly onRivalFailure?: RivalsOptions["onRivalFailure"];
  readonly seed: number;
  readonly rivals?: number;
  readonly entered?: readonly EnteredRival[];
  readonly games?: number;
  readonly firstGameId?: number;
  /** Played in turn, in place of generated games. */
  readonly givenGames?: readonly WireGame[];
  /** How many times faster than the official server it runs, rate limiter included. */
  readonly speed?: number;
  /** Multiplies the rivals' planning time. By default it shrinks as far as `speed` demands. */
  readonly effort?: number;
  /** Milliseconds from one game's start to the next, at speed 1. */
  readonly period?: number;
  /** Milliseconds before the first game. */
  readonly countdown?: number;
  /** Milliseconds by which the arena's clock is off. */
  readonly skew?: number;
  readonly faults?: FaultOptions;
  readonly clock?: Clock;
  /** Keeps the contest, and resumes the one that it has. */
  readonly state?: ArenaState;
  /** Holds Swagger UI's files, for `/api/docs`. */
  readonly swaggerFolder?: string;
}

export interface Arena {
  readonly contest: Contest;
  readonly handle: Handler;
  /** The arena's time, in whole milliseconds since the epoch. */
  readonly timestamp: () => number;
  /** Stops the rivals. */
  close(): Promise<void>;
}

const COUNTDOWN_MS = 2000;
/** Up to this speed, the rivals' second of planning fits easily between the reveal and the deadline. */
const FULL_EFFORT_SPEED = 4;

/** Starts a contest. It answers through `handle`, and `listen` puts that on a port. */
export function openArena(options: ArenaOptions): Arena {
  const { players, solver, seed, speed = 1, clock = systemClock, faults, firstGameId = 1, givenGames } = options;
  const { entered = [], state, swaggerFolder } = options;
  const rivals = pickRivals(options.rivals ?? DEFAULT_RIVALS);
  const names = [...new Set(players.values()), ...[...rivals, ...entered].map(({ name }) => name)];
  const taken = names.find((name, i) => names.indexOf(name) !== i);
  if (taken)
    throw new InputError(`the user id ${taken} belongs to one of the arena's rivals, and to another player too`);

  const otherRadius = givenGames?.find((game) => Number(game.checkpoint_size) !== CONTEST_RADIUS)?.checkpoint_size;
  if (otherRadius) throw new InputError(`the arena's games have a radius of ${CONTEST_RADIUS}, not ${otherRadius}`);

  const epoch = clock.wall() - clock.now() + (options.skew ?? 0);
  const timestamp = (): number => Math.floor(epoch + clock.now());
  const contest = new Contest({
    startAt: timestamp() + (options.countdown ?? COUNTDOWN_MS),
    firstGameId,
    lastGameId: Math.min(MAX_GAME_ID, firstGameId + (options.games ?? CONTEST_GAMES) - 1),
    givenGames,
    seed,
    state,
    timeScale: 1 / speed,
    period: options.period ?? TIMELINE.period,
  });

  const closing = new AbortController();
  const effort = options.effort ?? Math.min(1, FULL_EFFORT_SPEED / speed);
  const run: RunPlanner =
    options.run ??
    (async (planner, task) => {
      const best = (await solver?.solve({ ...task, planner: planner as never, onPlan: undefined })) ?? null;
      return { planner, version: "", best, failure: null, stderr: "" };
    });
  const { onRivalFailure } = options;
  const playing = playRivals({
    contest,
    rivals,
    entered,
    run,
    onRivalFailure,
    effort,
    clock,
    timestamp,
    signal: closing.signal,
  });
  const routes = makeRoutes({ contest, players, clock, timestamp, swaggerFolder });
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
