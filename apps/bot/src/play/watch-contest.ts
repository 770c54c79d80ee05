/** The loop of a bot that only records. It never calls `state`, `optional` or `plan`, which the team's own bot needs. */

import { CallError, MAX_HISTORY_GAMES, NO_PLAYERS_STATUS } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import type { ServerConnection } from "../connection/server-connection";
import { CLEARLY_FASTER } from "../connection/server-speed";
import type { PlayListener } from "../contracts";

export interface WatchOptions {
  readonly clock: Clock;
  readonly server: ServerConnection;
  readonly log: PlayListener;
}

/** This uses half of the rate limit of `ranking`, and leaves the rest to the recorder and the team's own bot. */
const POLL_MS = 2000;
const absenceCause = "The team's own bot sent no plan that counted.";
const UNSEEN_GAME = { targets: null, isRevealed: false, isPaused: false, absenceCause, hasEnded: true };

export async function watchContest({ clock, server, log }: WatchOptions, stop: AbortSignal): Promise<void> {
  let lastId = 0;
  let wasAnswered = false;
  let isSpeedKnown = false;
  while (!stop.aborted) {
    const reply = await server.call("ranking", stop, (client, call) => client.ranking(call), NO_PLAYERS_STATUS);
    const gameId = reply instanceof CallError ? lastId : reply.body.game_id;
    const isDown = reply instanceof CallError && reply.status !== NO_PLAYERS_STATUS;
    if (!stop.aborted)
      log.setActivity(isDown ? "waiting for the server" : `watching ${server.client.server}, and sending no plans`);

    if (gameId !== lastId && gameId > 0) {
      if (!isSpeedKnown && gameId <= MAX_HISTORY_GAMES) isSpeedKnown = await learnSpeed(server, stop);
      // Only a game that has just appeared in the list is known to have ended just now.
      const isRecent = wasAnswered && gameId === lastId + 1;
      log.openGame({
        ...UNSEEN_GAME,
        gameId,
        timeScale: server.speed.timeScale,
        deadline: isRecent ? { wall: clock.wall(), monotonic: clock.now() } : undefined,
        roundTrip: server.latency.median() ?? 0,
      });
    }
    lastId = gameId;
    wasAnswered = !isDown;
    await clock.sleepUntil(clock.now() + server.speed.scaled(POLL_MS), stop);
  }
}

/** With no state to go by, the starts of two games show how fast an arena runs. Returns whether there were two. */
async function learnSpeed(server: ServerConnection, stop: AbortSignal): Promise<boolean> {
  const reply = await server.call("history", stop, (client, call) => client.history(call));
  const [last, before] = reply instanceof CallError ? [] : reply.body.history;
  if (!last || !before) return false;
  const timeScale = (last.start_at - before.start_at) / (last.game_id - before.game_id) / TIMELINE.period;
  if (timeScale > 0 && timeScale < CLEARLY_FASTER) server.setTimeScale(timeScale);
  return true;
}
