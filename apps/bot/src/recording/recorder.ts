/** The part of the bot that uses the database. It keeps nothing that a new recorder cannot find again. */
import { setMaxListeners } from "node:events";
import { type Database, describeDbError, isDamageError, isTransientError, saveIncident, testWrite } from "@slalom/db";
import type { GameClient } from "@slalom/protocol";
import { type Clock, InputError } from "@slalom/runtime";
import type { GameReport, RecorderApi, RecorderListener, StorageFailure, StoredRecord } from "../contracts";
import { ContestTracker } from "./contest-tracker";
import { HistoryServer } from "./history-server";
import { HistorySync } from "./history-sync";
import { Maintenance } from "./maintenance";
import { saveReport } from "./save-report";

export interface RecorderOptions {
  readonly clock: Clock;
  readonly client: GameClient;
  /** How many earlier games to fetch, on joining or after an outage. */
  readonly backfill: number;
  /** Puts every game in this contest, as a simulation does. */
  readonly contestId?: number;
  /** Called again for each record, until it succeeds. The caller closes the database. */
  readonly openDb: () => Database;
  /** With a file, the recorder checks the database and backs it up. */
  readonly dbFile?: string;
}

/** Maintenance waits this long after a game's end, so that the game's result is stored first. */
const MAINTENANCE_DELAY_MS = 1500;
/** A game whose deadline is longer ago than this comes from a backlog, and another deadline may be near. */
const RECENT_MS = 4000;

export class Recorder implements RecorderApi {
  private readonly server: HistoryServer;
  private readonly tracker: ContestTracker;
  private readonly closing = new AbortController();
  private openedDb: Database | undefined;
  private readonly maintenance: Maintenance | undefined;
  private lastReport: GameReport | undefined;
  /** The history of the contest that is being played. */
  private following: { contestId: number; history: HistorySync; end: AbortController } | undefined;

  constructor(
    private readonly options: RecorderOptions,
    private readonly monitor: RecorderListener,
  ) {
    this.server = new HistoryServer({ ...options, warn: monitor.warn });
    this.tracker = new ContestTracker({ ...options, server: this.server, log: monitor, stop: this.closing.signal });
    this.maintenance =
      options.dbFile === undefined ? undefined : new Maintenance(options.dbFile, options.clock, monitor);
  }

  /** Returns why Slalom must not use this file, if that is so. Any other trouble shows when something is stored. */
  open(): string | undefined {
    try {
      this.openDb();
    } catch (error) {
      if (error instanceof InputError && !isDamageError(error) && !isTransientError(error)) return error.message;
    }
    return undefined;
  }

  async store(record?: StoredRecord): Promise<StorageFailure | null> {
    try {
      const db = this.openDb();
      if (!record) await testWrite(db);
      else if (record.kind === "game") await this.storeGame(db, record.report);
      else await saveIncident(db, record);
      return null;
    } catch (error) {
      const failure = this.noteFailure(error);
      return this.openedDb ? failure : { ...failure, kind: "transient" };
    }
  }

  keepQuiet(from: number, until: number): void {
    this.server.keepQuiet(from, until);
  }

  async idle(): Promise<void> {
    await this.following?.history.idle();
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.following?.end.abort();
  }

  private openDb(): Database {
    this.openedDb ??= this.options.openDb();
    return this.openedDb;
  }

  private async storeGame(db: Database, report: GameReport): Promise<void> {
    const { gameId, serial, hasEnded } = report;
    if (serial < (this.lastReport?.serial ?? -Infinity)) return;
    const stored = this.lastReport?.serial === serial ? this.lastReport : undefined;
    this.server.setPace(report);

    const contestId = await this.tracker.assign(db, report);
    await saveReport(db, { contestId, gameId }, report, stored);
    this.lastReport = report;
    // Only a game of this bot's own shows which run the server is in now.
    if (serial < 0) return;
    this.follow(db, contestId).advanceTo(hasEnded ? gameId : gameId - 1);
    if (hasEnded && !stored?.hasEnded) void this.maintainAfter(report);
  }

  private async maintainAfter({ deadline }: GameReport): Promise<void> {
    const { clock } = this.options;
    if (!this.maintenance || !deadline || clock.wall() - deadline.wall > RECENT_MS) return;
    await clock.sleepUntil(clock.now() + this.server.scaled(MAINTENANCE_DELAY_MS), this.closing.signal);
    if (!this.closing.signal.aborted) await this.maintenance.afterGame();
  }

  private follow(db: Database, contestId: number): HistorySync {
    if (this.following?.contestId === contestId) return this.following.history;
    this.following?.end.abort();
    const end = new AbortController();
    setMaxListeners(0, end.signal);
    const { server, monitor } = this;
    const onError = (error: unknown): void => {
      const { kind, cause } = this.noteFailure(error);
      if (kind === "other" && !end.signal.aborted) monitor.warn(`the history could not be updated: ${cause}`);
    };
    const history = new HistorySync({ ...this.options, db, server, monitor, contestId, onError, signal: end.signal });
    this.following = { contestId, history, end };
    monitor.contestChosen(contestId);
    return history;
  }

  private noteFailure(error: unknown): StorageFailure {
    const kind = isDamageError(error) ? "damaged" : isTransientError(error) ? "transient" : "other";
    if (kind === "damaged") this.maintenance?.reportDamage(error);
    return { kind, cause: describeDbError(error) };
  }
}
