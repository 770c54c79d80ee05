/** What the game loop works with. Play waits for the server and the planners, and for nothing else. */
import { isDeepStrictEqual } from "node:util";
import type { Reply } from "@slalom/protocol";
import type { Random } from "@slalom/sim";
import type { Chooser } from "../choice/chooser";
import type { ServerConnection } from "../connection/server-connection";
import type { Timeline } from "../connection/timeline";
import type { BotOptions, GameReporter, PlayListener } from "../contracts";

export interface Player extends Omit<BotOptions, "lastGameId"> {
  readonly monitor: PlayListener;
  readonly server: ServerConnection;
  readonly chooser: Chooser;
  readonly random: Random;
  /** Aborts a moment after the bot is asked to stop, when there is no more time to send a last plan. */
  readonly halt: AbortSignal;
  /** Ends the play after this game, or after any later one. */
  lastGameId?: number;
  /** Whether a standby leaves the play to the first bot. */
  isStandingBy: boolean;
  /** Whether the chosen planners failed in the last game. The fallback planner then gets half of the next one. */
  isExpectingFailure?: boolean;
}

/** What the bot holds of the game that it is in. */
export interface CurrentGame extends GameReporter {
  readonly id: number;
  /** The first state seen of the game. */
  readonly first: Reply<"state">;
  readonly timeline: Timeline;
}

/** A restarted server repeats its ids, so the targets are compared too. */
export function showsGame({ body }: Reply<"state">, game: CurrentGame): boolean {
  return body.game_id === game.id && isDeepStrictEqual(body.required, game.first.body.required);
}
