/** The part of the bot that uses the database. It keeps nothing that a new recorder cannot find again. */
import { setMaxListeners } from "node:events";
import { isDeepStrictEqual } from "node:util";
import {
  type Database,
  describeDbError,
  findLastPlayedContest,
  getTeamSettings,
  isDamageError,
  isTransientError,
  saveHeartbeat,
  saveIncident,
  type TeamSettings,
} from "@slalom/db";
import { type Clock, InputError } from "@slalom/runtime";
import type { GameReport, RecorderApi, RecorderListener, StorageFailure, StoredRecord } from "../contracts";
import { ContestTracker, type NewContest } from "./contest-tracker";
import { HistoryServer } from "./history-server";
import { HistorySync } from "./history-sync";
import { Maintenance } from "./maintenance";
import { saveReport } from "./save-report";

export interface RecordingOptions {
  /** The server's address. */
  readonly server: string;
  /** How many earlier games to fetch, on joining or after an outage. */
  readonly backfill: number;
  readonly newContest?: NewContest;
  /** Puts every game in this contest and ignores the team's settings, as a simulation does. */
  readonly contestId?: number;
}

export interface RecorderOptions extends RecordingOptions {
  readonly clock: Clock;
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
  private readonly maintenance: Maintenance | undefined;
  private readonly closing = new AbortController();
  private openedDb: Database | undefined;
  private teamSettings: TeamSettings | undefined;
  private lastReport: GameReport | undefined;
  /** The history of the contest that is being played. */
  private following: { contestId: number; history: HistorySync; end: AbortController } | undefined;

  constructor(
    private readonly options: RecorderOptions,
    private readonly monitor: RecorderListener,
  ) {
    const { clock, dbFile } = options;
    this.server = new HistoryServer(options.server, monitor.callServer);
    this.tracker = new ContestTracker({ ...options, server: this.server, log: monitor, stop: this.closing.signal });
    this.maintenance = dbFile === undefined ? undefined : new Maintenance(dbFile, clock, monitor);
  }

  async open(): Promise<{ timeScale: number } | StorageFailure> {
    try {
      const contest = await findLastPlayedContest(this.db, this.options.server);
      await this.readTeamSettings();
      return { timeScale: contest?.timeScale ?? 1 };
    } catch (error) {
      const failure = this.noteFailure(error);
      return failure.kind === "other" && error instanceof InputError
        ? { kind: "refused", cause: error.message }
        : failure;
    }
  }

  async store(record: StoredRecord): Promise<StorageFailure | null> {
    try {
      if (record.kind === "game") {
        await this.storeGame(record.report);
      } else if (record.kind === "heartbeat") {
        await this.readTeamSettings();
        await saveHeartbeat(this.db, record.heartbeat);
      } else {
        await saveIncident(this.db, record);
      }
      return null;
    } catch (error) {
      return this.noteFailure(error);
    }
  }

  /** Tells the monitor of any change. Where the database cannot be read, the last settings stand. */
  async readTeamSettings(): Promise<void> {
    if (!this.openedDb || this.options.contestId || this.closing.signal.aborted) return;
    const settings = await getTeamSettings(this.openedDb).catch((error: unknown) => void this.noteFailure(error));
    if (!settings || isDeepStrictEqual(settings, this.teamSettings)) return;
    this.teamSettings = settings;
    this.monitor.teamSettingsRead(settings);
  }

  async idle(): Promise<void> {
    await this.following?.history.idle();
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.following?.end.abort();
  }

  private get db(): Database {
    this.openedDb ??= this.options.openDb();
    return this.openedDb;
  }

  private async storeGame(report: GameReport): Promise<void> {
    const { gameId, serial, end } = report;
    if (serial < (this.lastReport?.serial ?? 0)) return;
    const stored = this.lastReport?.serial === serial ? this.lastReport : undefined;
    this.server.timeScale = report.timeScale;
    this.server.roundTrip = end?.roundTrip ?? this.server.roundTrip;

    const contestId = await this.tracker.assign(this.db, report);
    await saveReport(this.db, { contestId, gameId }, report, stored);
    this.lastReport = report;
    this.follow(contestId).advanceTo(end ? gameId : gameId - 1);
    if (end && !stored?.end) void this.maintainAfter(report);
  }

  private async maintainAfter({ deadline }: GameReport): Promise<void> {
    const { clock } = this.options;
    if (!this.maintenance || !deadline || clock.wall() - deadline.wall > RECENT_MS) return;
    await clock.sleepUntil(clock.now() + this.server.scaled(MAINTENANCE_DELAY_MS), this.closing.signal);
    if (!this.closing.signal.aborted) await this.maintenance.afterGame();
  }

  private follow(contestId: number): HistorySync {
    if (this.following?.contestId === contestId) return this.following.history;
    this.following?.end.abort();
    const end = new AbortController();
    setMaxListeners(0, end.signal);
    const { db, server, monitor } = this;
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
