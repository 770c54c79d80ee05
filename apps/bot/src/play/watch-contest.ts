/** The loop of a bot that only records. It never calls `state`, `optional` or `plan`, which the team's own bot needs. */
import { CallError, MAX_HISTORY_GAMES, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import { CLEARLY_FASTER } from "../connection/server-speed";
import type { Player } from "./player";

/** This uses half of the rate limit of `ranking`, and leaves the rest to the recorder and the team's own bot. */
const POLL_MS = 2000;
const absenceCause = "The team's own bot sent no plan that counted.";
const UNSEEN_GAME = { isRevealed: false, isPaused: false, absenceCause, hasEnded: true };

export async function watchContest(player: Player, stop: AbortSignal): Promise<void> {
  const { clock, server, monitor } = player;
  let lastId = 0;
  let wasAnswered = false;
  let isSpeedKnown = false;
  while (!stop.aborted) {
    const reply = await server.call("ranking", [], stop, NO_PLAYERS_STATUS);
    const gameId = reply instanceof CallError ? lastId : reply.body.game_id;
    const isDown = reply instanceof CallError && reply.status !== NO_PLAYERS_STATUS;
    if (!stop.aborted)
      monitor.setActivity(isDown ? "waiting for the server" : `watching ${server.client.server}, and sending no plans`);

    if (gameId !== lastId && gameId > 0) {
      if (!isSpeedKnown && gameId <= MAX_HISTORY_GAMES) isSpeedKnown = await learnSpeed(player, stop);
      // Only a game that has just appeared in the list is known to have ended just now.
      const isRecent = wasAnswered && gameId === lastId + 1;
      const deadline = isRecent ? { wall: clock.wall(), monotonic: clock.now() } : undefined;
      const pace = { timeScale: server.speed.timeScale, roundTrip: server.latency.median() ?? 0 };
      monitor.openGame({ ...UNSEEN_GAME, ...pace, gameId, deadline });
    }
    lastId = gameId;
    wasAnswered = !isDown;
    await clock.sleepUntil(clock.now() + server.speed.scaled(POLL_MS), stop);
  }
}

/** With no state to go by, the starts of two games show how fast an arena runs. Returns whether there were two. */
async function learnSpeed({ server }: Player, stop: AbortSignal): Promise<boolean> {
  const reply = await server.call("history", [], stop);
  const [last, before] = reply instanceof CallError ? [] : reply.body.history;
  if (!last || !before) return false;
  const timeScale = (last.start_at - before.start_at) / (last.game_id - before.game_id) / TIMELINE.period;
  if (timeScale > 0 && timeScale < CLEARLY_FASTER) server.setTimeScale(timeScale);
  return true;
}
