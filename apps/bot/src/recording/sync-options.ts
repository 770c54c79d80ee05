import type { Database } from "@slalom/db";
import type { RecorderListener } from "../contracts";
import type { HistoryServer } from "./history-server";

/** What it takes to copy something from the server into one contest. */
export interface SyncOptions {
  readonly contestId: number;
  readonly server: HistoryServer;
  readonly db: Database;
  readonly monitor: Pick<RecorderListener, "info" | "warn" | "explainMiss" | "resultStored">;
  /** Aborts when the bot stops, or the server has begun another run. */
  readonly signal: AbortSignal;
}
