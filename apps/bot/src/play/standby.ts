/**
 * A second bot on the same token. After each game it asks the server which plans came in under that token. None means
 * that the first bot is gone, and one that it did not send itself means that the first bot is back.
 */
import { CallError, NO_PLAYERS_STATUS } from "@slalom/protocol";
import type { Clock } from "@slalom/runtime";
import { TIMELINE } from "@slalom/sim";
import type { ServerConnection } from "../connection/server-connection";
import type { PlayListener } from "../contracts";
import type { CurrentGame } from "./current-game";

/** The server lists a game at most 1.5 s after its deadline. */
const LISTED_MS = 1600;
/** The two bots share the rate limit of `state`. The first bot needs it at a game's start and around the reveal, but not now. */
const FREE_SLOT_MS = 2000;
const ATTEMPTS = 4;

export class Standby {
  constructor(
    private readonly clock: Clock,
    private readonly server: ServerConnection,
    private readonly log: PlayListener,
    public isWaiting: boolean,
  ) {}

  /** Resolves when the bot should look for the next game. While it plays, that is at once. */
  async afterGame(game: CurrentGame, signal: AbortSignal): Promise<void> {
    const reviewing = game.first.body.plan_time > 0 ? this.review(game, signal) : undefined;
    if (this.isWaiting) await reviewing;
    if (this.isWaiting) await this.clock.sleepUntil(game.timeline.latest(TIMELINE.period + FREE_SLOT_MS), signal);
  }

  private async review(game: CurrentGame, signal: AbortSignal): Promise<void> {
    const askAt = game.timeline.latest(TIMELINE.deadline + LISTED_MS);
    // A recorder that is fetching earlier games would compete for the same route.
    this.log.keepQuiet(askAt - this.server.client.interval, askAt + this.server.client.interval);
    await this.clock.sleepUntil(askAt, signal);
    const numReceived = await this.countReceived(game.id, signal);
    // A call that ended with no answer may have got through.
    const numOurs = game
      .listSent()
      .filter((sent) => sent.answer === "accepted" || sent.answerTime === undefined).length;
    if (numReceived === undefined || (this.isWaiting ? numReceived > 0 : numReceived <= numOurs)) return;
    this.isWaiting = !this.isWaiting;
    this.log.announce(
      this.isWaiting
        ? `the first bot is back since game ${game.id}, so the standby steps back`
        : `game ${game.id} ended without us, so the standby takes over`,
    );
  }

  /** Undefined if the server does not say. */
  private async countReceived(gameId: number, signal: AbortSignal): Promise<number | undefined> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const reply = await this.server.call(
        "game",
        signal,
        (client, call) => client.game(gameId, call),
        NO_PLAYERS_STATUS,
      );
      if (!(reply instanceof CallError)) return reply.body.submit.length;
      if (reply.status === NO_PLAYERS_STATUS || reply.code === "not-found") return 0;
    }
    return undefined;
  }
}
