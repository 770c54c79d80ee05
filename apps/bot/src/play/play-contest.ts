/** The game loop. */
import { CallError, type Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { Timeline } from "../connection/timeline";
import { NOT_RUNNING, type Strategy } from "../contracts";
import { type CurrentGame, showsGame } from "./current-game";
import { type PlayOptions, playGame } from "./play-game";
import { untilResumed, watchForSuspend } from "./suspend";

export interface ContestOptions extends PlayOptions {
  /** Called at the start of each game. It gives null while the team has paused the bot. */
  readonly chooseStrategy: () => Strategy | null;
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

const SUSPENDED = "The bot's machine was suspended.";
const UNRESPONSIVE = "The bot's process was stopped, or its machine was overloaded.";

/** Plays until `stop` aborts. */
export async function playContest(options: ContestOptions, stop: AbortSignal): Promise<void> {
  for (let absenceCause = NOT_RUNNING; ; absenceCause = SUSPENDED) {
    const isFinished = await untilResumed(options.clock, stop, (signal) => playGames(options, absenceCause, signal));
    if (isFinished || stop.aborted) return;
    options.reporter.info("the machine was suspended, or its clock was set forward: joining again");
  }
}

/** `causeAtJoining` explains the games before the first one. Returns whether the last game has been played. */
async function playGames(options: ContestOptions, causeAtJoining: string, signal: AbortSignal): Promise<boolean> {
  const { clock, server, reporter, chooseStrategy, lastGameId = Infinity } = options;
  let last: CurrentGame | undefined;
  let wasSuspended = watchForSuspend(clock);
  let first = await awaitNextGame(options, signal);
  if (first) reporter.info(`joined at game ${first.body.game_id} on ${server.client.server}`);
  while (first && !signal.aborted) {
    const strategy = chooseStrategy();
    const absenceCause = wasSuspended() ? SUSPENDED : explainAbsence(options, last);
    const game = openGame(options, first, !strategy, absenceCause ?? (last ? UNRESPONSIVE : causeAtJoining));
    wasSuspended = watchForSuspend(clock);
    // The state of another game, if the server turns out to have moved on in the middle of this one.
    const other = strategy && first.body.plan_time > 0 ? await playGame(options, game, strategy, signal) : undefined;
    if (!other) await clock.sleepUntil(game.timeline.latest(TIMELINE.deadline + LISTING_LAG_MS), signal);
    if (signal.aborted) break;
    if (!other) game.reporter.update({ end: { roundTrip: server.latency.median() ?? 0 } });
    if (game.id >= lastGameId) return true;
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

function openGame(
  { clock, server, reporter }: ContestOptions,
  first: Reply<"state">,
  isPaused: boolean,
  absenceCause: string,
): CurrentGame {
  const { game_id: id, plan_time: timeLeft, is_set_optional: isRevealed } = first.body;
  if (isPaused) reporter.announce("paused from the dashboard");
  else if (timeLeft > 0) reporter.activity = `playing game ${id}`;

  const monotonic = first.receivedAt + timeLeft;
  const deadline = timeLeft > 0 ? { monotonic, wall: monotonic + clock.wall() - clock.now() } : undefined;
  const opening = { gameId: id, targets: first.body, timeScale: server.speed.timeScale, deadline };
  return {
    id,
    first,
    timeline: new Timeline(server, first),
    reporter: reporter.openGame({ ...opening, isRevealed, isPaused, absenceCause }),
  };
}

/** Waits for a game other than the last one, which may already be over. Returns nothing once `signal` aborts. */
async function awaitNextGame(
  { clock, server, reporter }: ContestOptions,
  signal: AbortSignal,
  last?: CurrentGame,
): Promise<Reply<"state"> | undefined> {
  if (last) await clock.sleepUntil(last.timeline.latest(TIMELINE.deadline + CATCH_UP_MS), signal);

  let isOver = false;
  while (!signal.aborted) {
    const reply = await server.state(signal);
    if (reply instanceof CallError) {
      if (reply.code === "no-game") reporter.announce("waiting for the first game");
      else if (reply.code === "network") reporter.announce("waiting for the server");
      continue;
    }
    // The same game with time left, after its deadline, is a restarted server with the same seed.
    if (!last || !showsGame(reply.body, last) || reply.body.optional_time > 0) return reply;

    if (clock.now() > last.timeline.latest(TIMELINE.deadline + OVER_AFTER_MS)) {
      if (!isOver) last.reporter.update({ isFinal: true });
      isOver = true;
      reporter.announce(`the contest seems to be over after game ${last.id}: polling slowly for a new one`);
      await clock.sleepUntil(clock.now() + server.speed.scaled(IDLE_POLL_MS), signal);
    } else if (last.first.body.plan_time > 0) {
      await clock.sleepUntil(last.timeline.latest(TIMELINE.period) + START_LAG_MS, signal);
    }
  }
  return undefined;
}
