/** The game loop. */
import { CallError, type Reply } from "@slalom/protocol";
import { withScope } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import { Timeline } from "../connection/timeline";
import { NOT_RUNNING } from "../contracts";
import { playGame } from "./play-game";
import { type CurrentGame, type Player, showsGame } from "./player";
import { reviewAsStandby } from "./standby";
import { awaitResume, watchForSuspend } from "./suspend";

type State = Reply<"state">;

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
export async function playContest(player: Player, stop: AbortSignal): Promise<void> {
  for (let absenceCause = NOT_RUNNING; ; absenceCause = SUSPENDED) {
    const isFinished = await withScope(stop, (signal, abort) => {
      void awaitResume(player.clock, signal).then(abort);
      return playGames(player, absenceCause, signal);
    });
    if (isFinished || stop.aborted) return;
    player.monitor.info("the machine was suspended, or its clock was set forward: joining again");
  }
}

/** `causeAtJoining` explains the games before the first one. Returns whether the last game has been played. */
async function playGames(player: Player, causeAtJoining: string, signal: AbortSignal): Promise<boolean> {
  const { clock, server, monitor, chooser } = player;
  let last: CurrentGame | undefined;
  let wasSuspended = watchForSuspend(clock);
  const explainAbsence = (): string => {
    if (wasSuspended()) return SUSPENDED;
    if (server.lastFailure && server.lastFailure.at >= (last?.timeline.earliestDeadline ?? -Infinity))
      return `The calls to the server failed: ${server.lastFailure.message}.`;
    return player.isStandingBy ? STANDING_BY : last ? UNRESPONSIVE : causeAtJoining;
  };
  let first = await awaitNextGame(player, signal);
  if (first) monitor.info(`joined at game ${first.body.game_id} on ${server.client.server}`);
  while (first && !signal.aborted) {
    const game = openGame(player, first, explainAbsence());
    wasSuspended = watchForSuspend(clock);
    const isPlaying = !chooser.isPaused && !player.isStandingBy && first.body.plan_time > 0;
    // The state of another game, if the server turns out to have moved on in the middle of this one.
    const other = isPlaying ? await playGame(player, game, signal) : undefined;
    if (!other) await clock.sleepUntil(game.timeline.latest(TIMELINE.deadline + LISTING_LAG_MS), signal);
    if (signal.aborted) break;
    if (!other) game.update({ hasEnded: true, roundTrip: server.latency.median() ?? 0 });
    if (game.id >= (player.lastGameId ?? Infinity)) return true;
    if (!other && player.mode === "standby") await reviewAsStandby(player, game, signal);
    last = game;
    first = other ?? (await awaitNextGame(player, signal, game));
  }
  return false;
}

function openGame(player: Player, first: State, absenceCause: string): CurrentGame {
  const { clock, server, monitor, chooser, mode } = player;
  const { game_id: gameId, plan_time: timeLeft, is_set_optional: isRevealed } = first.body;
  const monotonic = first.receivedAt + timeLeft;
  const deadline = timeLeft > 0 ? { monotonic, wall: monotonic + clock.wall() - clock.now() } : undefined;
  const seen = { gameId, targets: first.body, deadline };
  chooser.noteGame(seen);

  const { isPaused } = chooser;
  if (isPaused) monitor.setActivity("paused from the dashboard");
  else if (player.isStandingBy) monitor.setActivity("standing by: it records, and plays once a game ends without us");
  else if (timeLeft > 0)
    monitor.setActivity(`playing game ${gameId}${mode ? " in place of the first bot" : ""}`, { isLogged: false });

  const timeline = new Timeline(server, first);
  if (timeLeft > 0) monitor.keepQuiet(timeline.lastCall() - server.speed.scaled(QUIET_MS), timeline.latestDeadline);
  const pace = { timeScale: server.speed.timeScale, roundTrip: server.latency.median() ?? 0 };
  return { id: gameId, first, timeline, ...monitor.openGame({ ...seen, ...pace, isRevealed, isPaused, absenceCause }) };
}

/** Waits for a game other than the last one, which may already be over. Returns nothing once `signal` aborts. */
async function awaitNextGame(player: Player, signal: AbortSignal, last?: CurrentGame): Promise<State | undefined> {
  const { clock, server, monitor, chooser } = player;
  const idle = (): Promise<void> => clock.sleepUntil(clock.now() + server.speed.scaled(IDLE_POLL_MS), signal);
  if (last) await clock.sleepUntil(last.timeline.latest(TIMELINE.deadline + CATCH_UP_MS), signal);

  let isOver = false;
  while (!signal.aborted) {
    const reply = await server.state(signal);
    if (reply instanceof CallError) {
      if (reply.code === "no-game") monitor.setActivity("waiting for the first game");
      else if (reply.code === "network") monitor.setActivity("waiting for the server");
      if (reply.code === "no-game") chooser.noteGame();
      // The first bot is asking too, and the two share one rate limit.
      if (player.isStandingBy) await idle();
    } else if (!last || !showsGame(reply, last) || reply.body.optional_time > 0) {
      // The same game with time left, after its deadline, is a restarted server with the same seed.
      return reply;
    } else if (clock.now() > last.timeline.latest(TIMELINE.deadline + OVER_AFTER_MS)) {
      if (!isOver) last.update({ isFinal: true });
      isOver = true;
      monitor.setActivity(`the contest seems to be over after game ${last.id}: polling slowly for a new one`);
      await idle();
    } else if (last.first.body.plan_time > 0) {
      await clock.sleepUntil(last.timeline.latest(TIMELINE.period) + START_LAG_MS, signal);
    }
  }
}
