import type { Game } from "@slalom/sim";
import type { Flight } from "~/lib/flight";
import type { LapComparison, Stretch } from "~/lib/laps";

export interface Racer extends Flight {
  readonly name: string;
  readonly colour: string;
}

export interface Race {
  readonly game: Game;
  /** The replayed plan, if there is one, and then its ghost, if it has one. */
  readonly racers: readonly Racer[];
  /** Of the longer plan, in steps. */
  readonly length: number;
  readonly laps: readonly LapComparison[];
  readonly stretches: readonly Stretch[];
}
