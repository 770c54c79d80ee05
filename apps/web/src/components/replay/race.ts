import type { Game } from "@slalom/sim";
import type { Flight } from "~/lib/flight";

export interface Racer {
  readonly name: string;
  readonly colour: string;
  readonly flight: Flight;
}

/** One plan in a game, and perhaps another that is replayed beside it. */
export interface Race {
  readonly game: Game;
  readonly main: Racer;
  readonly ghost?: Racer;
}
