import type { Database } from "@slalom/db";
import type { Clock } from "@slalom/runtime";
import type { ServerConnection } from "../connection/server-connection";
import type { RecorderListener } from "../contracts";

/** What it takes to copy something from the server into one contest. */
export interface Recording {
  readonly contestId: number;
  readonly db: Database;
  readonly server: ServerConnection;
  readonly clock: Clock;
  readonly monitor: RecorderListener;
  /** Aborts when the bot stops, or the server has begun another run. */
  readonly signal: AbortSignal;
  /** How many games back it fetches, on joining or after an outage. */
  readonly backfill: number;
  /** Why we have no result in a game, as a sentence. */
  explainMiss(gameId: number): string;
  /** Told of each error of the database. The work is then tried again. */
  onError(error: unknown): void;
}
