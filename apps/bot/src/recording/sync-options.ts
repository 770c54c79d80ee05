import type { Database } from "@slalom/db";
import type { ServerConnection } from "../connection/server-connection";
import type { BotLogger } from "../logger";
import type { WriteQueue } from "./write-queue";

/** What it takes to copy something from the server into one contest. */
export interface SyncOptions {
  readonly contestId: number;
  readonly server: ServerConnection;
  /** For reading. Every write goes through `writes`. */
  readonly db: Database;
  readonly writes: WriteQueue;
  readonly logger: BotLogger;
  /** Aborts when the bot stops, or the server has begun another run. */
  readonly signal: AbortSignal;
}
