import { CallError, type Reply } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { Context } from "./context";
import type { Round } from "./round";
import { isSameGame } from "./same-run";

/** A server that is catching up starts the next game about 70 ms after the deadline. */
const CATCH_UP_MS = 120;
/** The next game shows within a few milliseconds of its start. */
const START_LAG_MS = 15;
/** The server gives no sign that a contest has ended, but no gap between games is this long. */
const OVER_AFTER_MS = 25_000;
/** Slow, yet quick enough to join a new run's first game before its reveal. */
const IDLE_POLL_MS = 5000;

/** Waits for a game other than the last one, which may already be over. Returns nothing once the bot stops. */
export async function awaitNextGame(
  { clock, server, journal, stop }: Context,
  last?: Round,
): Promise<Reply<"state"> | undefined> {
  const { link } = server;
  if (last) await clock.sleepUntil(last.timeline.latest(TIMELINE.deadline + CATCH_UP_MS), stop);

  while (!stop.aborted) {
    const reply = await server.state(stop);
    if (reply instanceof CallError) {
      if (reply.code === "no-game") journal.announce("waiting for the first game");
      else if (reply.code === "network") journal.activity = "waiting for the server";
      continue;
    }
    // The same game with time left, after its deadline, is a restarted server with the same seed.
    if (!last || !isSameGame(reply.body, last.first.body) || reply.body.optional_time > 0) return reply;

    if (clock.now() > last.timeline.latest(TIMELINE.deadline + OVER_AFTER_MS)) {
      journal.announce(`the contest seems to be over after game ${reply.body.game_id}: polling slowly for a new one`);
      await clock.sleepUntil(clock.now() + link.scaled(IDLE_POLL_MS), stop);
    } else if (last.first.body.plan_time > 0) {
      await clock.sleepUntil(last.timeline.latest(TIMELINE.period) + START_LAG_MS, stop);
    }
  }
  return undefined;
}
