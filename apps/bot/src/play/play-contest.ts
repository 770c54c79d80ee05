/** The game loop. */
import { CallError, type Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { ObservedGame } from "../connection/same-run";
import { Timeline } from "../connection/timeline";
import { NOT_RUNNING } from "../contracts";
import { type CurrentGame, showsGame } from "./current-game";
import { type PlayOptions, playGame } from "./play-game";
import type { Standby } from "./standby";
import { untilResumed, watchForSuspend } from "./suspend";

export interface ContestOptions extends PlayOptions {
  readonly standby?: Standby;
  /** Told of a game before its planners are chosen, and given nothing while the server has no game yet. */
  readonly onGameSeen: (game?: ObservedGame) => void;
  /** Whether to end the loop after this game. */
  readonly isLastGame: (gameId: number) => boolean;
}

/** The server accepts no plan while it computes a stored plan's steps. So history waits from this long before the last call. */
const QUIET_MS = 300;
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

const SUSPENDED = "The bot's machine was suspended.";
const STANDING_BY = "The first bot sent no plan, and this one was standing by.";
const UNRESPONSIVE = "The bot's process was stopped, or its machine was overloaded.";

/** Plays until `stop` aborts. */
export async function playContest(options: ContestOptions, stop: AbortSignal): Promise<void> {
  for (let absenceCause = NOT_RUNNING; ; absenceCause = SUSPENDED) {
    const isFinished = await untilResumed(options.clock, stop, (signal) => playGames(options, absenceCause, signal));
    if (isFinished || stop.aborted) return;
    options.log.info("the machine was suspended, or its clock was set forward: joining again");
  }
}

/** `causeAtJoining` explains the games before the first one. Returns whether the last game has been played. */
async function playGames(options: ContestOptions, causeAtJoining: string, signal: AbortSignal): Promise<boolean> {
  const { clock, server, log, chooser, standby, isLastGame } = options;
  let last: CurrentGame | undefined;
  let wasSuspended = watchForSuspend(clock);
  let first = await awaitNextGame(options, signal);
  if (first) log.info(`joined at game ${first.body.game_id} on ${server.client.server}`);
  while (first && !signal.aborted) {
    const absenceCause = wasSuspended() ? SUSPENDED : explainAbsence(options, last);
    const usualCause = standby?.isWaiting ? STANDING_BY : last ? UNRESPONSIVE : causeAtJoining;
    const game = openGame(options, first, absenceCause ?? usualCause);
    wasSuspended = watchForSuspend(clock);
    const isPlaying = !chooser.isPaused && !standby?.isWaiting && first.body.plan_time > 0;
    // The state of another game, if the server turns out to have moved on in the middle of this one.
    const other = isPlaying ? await playGame(options, game, signal) : undefined;
    if (!other) await clock.sleepUntil(game.timeline.latest(TIMELINE.deadline + LISTING_LAG_MS), signal);
    if (signal.aborted) break;
    if (!other) game.update({ hasEnded: true, roundTrip: server.latency.median() ?? 0 });
    if (isLastGame(game.id)) return true;
    if (!other) await standby?.afterGame(game, signal);
    last = game;
    first = other ?? (await awaitNextGame(options, signal, game));
  }
  return false;
}

/** If a call has failed since the deadline of `last`, that explains any games that the bot has missed since then. */
function explainAbsence(
  { server: { lastFailure } }: ContestOptions,
  last: CurrentGame | undefined,
): string | undefined {
  if (!lastFailure || lastFailure.at < (last?.timeline.earliestDeadline ?? -Infinity)) return undefined;
  return `The calls to the server failed: ${lastFailure.message}.`;
}

function openGame(options: ContestOptions, first: Reply<"state">, absenceCause: string): CurrentGame {
  const { clock, server, log, chooser, standby } = options;
  const { game_id: gameId, plan_time: timeLeft, is_set_optional: isRevealed } = first.body;
  const monotonic = first.receivedAt + timeLeft;
  const deadline = timeLeft > 0 ? { monotonic, wall: monotonic + clock.wall() - clock.now() } : undefined;
  const seen = { gameId, targets: first.body, deadline };
  options.onGameSeen(seen);

  const { isPaused } = chooser;
  if (isPaused) log.setActivity("paused from the dashboard");
  else if (standby?.isWaiting) log.setActivity("standing by: it records, and plays once a game ends without us");
  else if (timeLeft > 0)
    log.setActivity(`playing game ${gameId}${standby ? " in place of the first bot" : ""}`, { isLogged: false });

  const timeline = new Timeline(server, first);
  if (timeLeft > 0) log.keepQuiet(timeline.lastCall() - server.speed.scaled(QUIET_MS), timeline.latestDeadline);
  const pace = { timeScale: server.speed.timeScale, roundTrip: server.latency.median() ?? 0 };
  return { id: gameId, first, timeline, ...log.openGame({ ...seen, ...pace, isRevealed, isPaused, absenceCause }) };
}

/** Waits for a game other than the last one, which may already be over. Returns nothing once `signal` aborts. */
async function awaitNextGame(
  { clock, server, log, standby, onGameSeen }: ContestOptions,
  signal: AbortSignal,
  last?: CurrentGame,
): Promise<Reply<"state"> | undefined> {
  if (last) await clock.sleepUntil(last.timeline.latest(TIMELINE.deadline + CATCH_UP_MS), signal);

  let isOver = false;
  while (!signal.aborted) {
    const reply = await server.state(signal);
    if (reply instanceof CallError) {
      if (reply.code === "no-game") log.setActivity("waiting for the first game");
      else if (reply.code === "network") log.setActivity("waiting for the server");
      if (reply.code === "no-game") onGameSeen();
      // The first bot is asking too, and the two share one rate limit.
      if (standby?.isWaiting) await clock.sleepUntil(clock.now() + server.speed.scaled(IDLE_POLL_MS), signal);
      continue;
    }
    // The same game with time left, after its deadline, is a restarted server with the same seed.
    if (!last || !showsGame(reply.body, last) || reply.body.optional_time > 0) return reply;

    if (clock.now() > last.timeline.latest(TIMELINE.deadline + OVER_AFTER_MS)) {
      if (!isOver) last.update({ isFinal: true });
      isOver = true;
      log.setActivity(`the contest seems to be over after game ${last.id}: polling slowly for a new one`);
      await clock.sleepUntil(clock.now() + server.speed.scaled(IDLE_POLL_MS), signal);
    } else if (last.first.body.plan_time > 0) {
      await clock.sleepUntil(last.timeline.latest(TIMELINE.period) + START_LAG_MS, signal);
    }
  }
  return undefined;
}
