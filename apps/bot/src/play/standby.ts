/**
 * A second bot on the same token. After each game it asks the server which plans came in under that token. None means
 * that the first bot is gone, and one that it did not send itself means that the first bot is back.
 */
import { CallError, NO_PLAYERS_STATUS } from "@slalom/protocol";
import { TIMELINE } from "@slalom/sim";
import type { CurrentGame, Player } from "./player";

/** The server lists a game at most 1.5 s after its deadline. */
const LISTED_MS = 1600;
/** The two bots share the rate limit of `state`. The first bot needs it at a game's start and around the reveal, but not now. */
const FREE_SLOT_MS = 2000;

/** Resolves when the bot should look for the next game. While it plays, that is at once. */
export async function reviewAsStandby(player: Player, game: CurrentGame, signal: AbortSignal): Promise<void> {
  const reviewing = game.first.body.plan_time > 0 ? review(player, game, signal) : undefined;
  if (player.isStandingBy) await reviewing;
  if (player.isStandingBy) await player.clock.sleepUntil(game.timeline.latest(TIMELINE.period + FREE_SLOT_MS), signal);
}

async function review(player: Player, game: CurrentGame, signal: AbortSignal): Promise<void> {
  const { clock, server, monitor } = player;
  const askAt = game.timeline.latest(TIMELINE.deadline + LISTED_MS);
  // A recorder that is fetching earlier games would compete for the same route.
  monitor.keepQuiet(askAt - server.client.interval, askAt + server.client.interval);
  await clock.sleepUntil(askAt, signal);
  const reply = await server.ask("game", [game.id], signal, { attempts: 4, expectedStatus: NO_PLAYERS_STATUS });
  if (reply instanceof CallError && reply.status !== NO_PLAYERS_STATUS && reply.code !== "not-found") return;
  const numReceived = reply instanceof CallError ? 0 : reply.submit.length;
  // A call that ended with no answer may have got through.
  const ours = game.listSent().filter((sent) => sent.answer === "accepted" || sent.answerTime === undefined);
  if (player.isStandingBy ? numReceived > 0 : numReceived <= ours.length) return;
  player.isStandingBy = !player.isStandingBy;
  if (player.isStandingBy) monitor.announce(`the first bot is back since game ${game.id}, so the standby steps back`);
  else monitor.announce(`game ${game.id} ended without us, so the standby takes over`);
}
