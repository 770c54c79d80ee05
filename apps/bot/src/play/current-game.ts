import { isDeepStrictEqual } from "node:util";
import type { SentPlan } from "@slalom/db";
import type { Body, Reply } from "@slalom/protocol";
import type { Game } from "@slalom/sim";
import type { PlannerResult } from "@slalom/solver";
import type { ChooserListener, Strategy } from "../choice/chooser";
import type { Timeline } from "../connection/timeline";
import type { GameReport } from "../contracts";

export interface GameReporter {
  readonly update: (change: Partial<GameReport>) => void;
  /** Called once as a plan is sent, and again with the server's answer. */
  readonly planSent: (sent: SentPlan) => void;
  readonly listSent: () => readonly SentPlan[];
}

/** What the bot holds of the game that it is in. */
export interface CurrentGame extends GameReporter {
  readonly id: number;
  /** The first state seen of the game. */
  readonly first: Reply<"state">;
  readonly timeline: Timeline;
}

/** The player's only way to the outside. Nothing here waits, so a stuck log or database cannot delay a plan. */
export interface PlayListener extends ChooserListener {
  /** What the bot is doing, in a few words. A new activity is logged unless that is turned off. */
  setActivity(activity: string, options?: { readonly isLogged: boolean }): void;
  openGame(opening: Omit<GameReport, "serial" | "venue" | "submissions">): GameReporter;
  /** A span, by the clock, that the recorder's calls must stay out of. */
  keepQuiet(from: number, until: number): void;
  /** Gets the cause when the server has failed for a whole game or refuses the token, and null when it works again. */
  outageChanged(cause: string | null): void;
  /** `failure` says why the planners gave no plan that scores. A test game has no id. */
  plannersJudged(planners: readonly string[], failure: string | null, gameId?: number): void;
  /** The planners scored in a game for which they had their usual time. */
  plannersScored(game: Game, strategy: Strategy, results: readonly PlannerResult[]): void;
}

/** A restarted server repeats its ids, so the targets are compared too. */
export function showsGame(state: Body<"state">, game: CurrentGame): boolean {
  return state.game_id === game.id && isDeepStrictEqual(state.required, game.first.body.required);
}
