import type { Database } from "@slalom/db";
import type { Clock } from "@slalom/protocol";
import type { Calm } from "./calm";
import type { Journal } from "./journal";
import type { Server } from "./server";
import type { WriteQueue } from "./write-queue";

/** What the parts of a running bot share. */
export interface Context {
  readonly clock: Clock;
  readonly server: Server;
  /** For reading. Every write goes through `writes`. */
  readonly db: Database;
  readonly writes: WriteQueue;
  readonly journal: Journal;
  readonly calm: Calm;
  /** Aborts when the bot is asked to stop. */
  readonly stop: AbortSignal;
  /** Aborts a moment later, when there is no more time to send a last plan. */
  readonly halt: AbortSignal;
}
