/** The game loop. */
import type { TeamSettings } from "@slalom/db";
import { CallError, type Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { PLANNER_NAMES, POLICY_NAMES } from "@slalom/solver";
import { Timeline } from "../connection/timeline";
import { type CurrentGame, showsGame } from "./current-game";
import type { PlayEvents, Strategy } from "./events";
import { type PlayOptions, playGame } from "./play-game";
import { untilResumed } from "./suspend";

export interface ContestOptions extends PlayOptions {
  readonly events: PlayEvents;
  /** Holds where the team's settings leave the choice open. */
  readonly strategy: Strategy;
  /** Read at the start of each game. It never rejects. */
  readonly readSettings: () => Promise<TeamSettings>;
  /** Ends the loop after this game. */
  readonly lastGameId?: number;
}

/** The server lists a game about 30 ms after its deadline. */
const LISTING_LAG_MS = 60;
/** A server that is catching up starts the next game about 70 ms after the deadline. */
const CATCH_UP_MS = 120;
/** The next game shows within a few milliseconds of its start. */
const START_LAG_MS = 15;
/** The server gives no sign that a contest has ended, but no gap between games is this long. */
const OVER_AFTER_MS = 25_000;
/** Slow, yet quick enough to join a new run's first game before its reveal. */
const IDLE_POLL_MS = 5000;

/** Plays until `stop` aborts. */
export async function playContest(options: ContestOptions, stop: AbortSignal): Promise<void> {
  while (
    (await untilResumed(options.clock, stop, (signal) => playGames(options, signal))) === "aborted" &&
    !stop.aborted
  )
    options.logger.info("the machine was suspended, or its clock was set forward: joining again");
}

async function playGames(options: ContestOptions, signal: AbortSignal): Promise<"finished" | "aborted"> {
  const { clock, server, logger, events, lastGameId = Infinity } = options;
  let first = await awaitNextGame(options, signal);
  if (first) logger.info(`joined at game ${first.body.game_id} on ${server.client.server}`);
  while (first && !signal.aborted) {
    const strategy = await chooseStrategy(options);
    const game: CurrentGame = {
      id: first.body.game_id,
      first,
      timeline: new Timeline(server, first),
      events: events.gameSeen(first, strategy),
    };
    const other = strategy && first.body.plan_time > 0 ? await playGame(options, game, strategy, signal) : undefined;
    if (!other) await clock.sleepUntil(game.timeline.latest(TIMELINE.deadline + LISTING_LAG_MS), signal);
    if (signal.aborted) break;
    if (!other) game.events.ended();
    if (game.id >= lastGameId) return "finished";
    first = other ?? (await awaitNextGame(options, signal, game));
  }
  return "aborted";
}

/** Null while the team has paused the bot. */
async function chooseStrategy({ strategy, readSettings }: ContestOptions): Promise<Strategy | null> {
  const { isPaused, planner, policy } = await readSettings();
  if (isPaused) return null;
  // The setting only picks from this list, so nothing in the database can make the bot run a command.
  const chosen = [...PLANNER_NAMES, ...strategy.planners].find((name) => name === planner);
  return {
    planners: chosen ? [chosen] : strategy.planners,
    policy: POLICY_NAMES.find((name) => name === policy) ?? strategy.policy,
  };
}

/** Waits for a game other than the last one, which may already be over. Returns nothing once `signal` aborts. */
async function awaitNextGame(
  { clock, server, events }: ContestOptions,
  signal: AbortSignal,
  last?: CurrentGame,
): Promise<Reply<"state"> | undefined> {
  if (last) await clock.sleepUntil(last.timeline.latest(TIMELINE.deadline + CATCH_UP_MS), signal);

  let isOver = false;
  while (!signal.aborted) {
    const reply = await server.state(signal);
    if (reply instanceof CallError) {
      if (reply.code === "no-game") events.activityChanged("waiting for the first game");
      else if (reply.code === "network") events.activityChanged("waiting for the server");
      continue;
    }
    // The same game with time left, after its deadline, is a restarted server with the same seed.
    if (!last || !showsGame(reply.body, last) || reply.body.optional_time > 0) return reply;

    if (clock.now() > last.timeline.latest(TIMELINE.deadline + OVER_AFTER_MS)) {
      if (!isOver) last.events.endedContest();
      isOver = true;
      events.activityChanged(`the contest seems to be over after game ${last.id}: polling slowly for a new one`);
      await clock.sleepUntil(clock.now() + server.speed.scaled(IDLE_POLL_MS), signal);
    } else if (last.first.body.plan_time > 0) {
      await clock.sleepUntil(last.timeline.latest(TIMELINE.period) + START_LAG_MS, signal);
    }
  }
  return undefined;
}
