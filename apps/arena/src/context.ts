import type { Clock } from "@slalom/runtime";
import type { PlannerResult, RunPlanner } from "@slalom/solver";
import type { Contest } from "./contest";

export type Handler = (request: Request) => Response | Promise<Response>;

/** A rival that the user has entered, beside those of the roster. It has none of their limits. */
export type EnteredRival = { readonly name: string; readonly planner: string };

/** What the routes and the rivals work with. */
export interface ArenaContext {
  readonly contest: Contest;
  /** User ids by token. */
  readonly players: ReadonlyMap<string, string>;
  /** Is given all the rivals' tasks of a game at once, and may make them wait. Only an entered rival's has a deadline. */
  readonly run: RunPlanner;
  readonly onRivalFailure?: (name: string, gameId: number, result: PlannerResult) => void;
  /** Multiplies the roster's planning times. By default it shrinks as far as the arena's speed demands. */
  readonly effort: number;
  readonly clock: Clock;
  /** The arena's time, in whole milliseconds since the epoch. */
  readonly timestamp: () => number;
  /** Holds Swagger UI's files, for `/api/docs`. */
  readonly swaggerFolder?: string;
}
