import { isDeepStrictEqual } from "node:util";
import type { Body, Reply } from "@slalom/protocol";
import type { Timeline } from "../connection/timeline";
import type { GameReporter } from "../contracts";

/** What the bot holds of the game that it is in. */
export interface CurrentGame extends GameReporter {
  readonly id: number;
  /** The first state seen of the game. */
  readonly first: Reply<"state">;
  readonly timeline: Timeline;
}

/** A restarted server repeats its ids, so the targets are compared too. */
export function showsGame(state: Body<"state">, game: CurrentGame): boolean {
  return state.game_id === game.id && isDeepStrictEqual(state.required, game.first.body.required);
}
