/** The part of the bot that uses the database. It keeps nothing that a new recorder cannot find again. */
import { setMaxListeners } from "node:events";
import { type Database, describeDbError, isDamageError, isTransientError, saveIncident, testWrite } from "@slalom/db";
import { ServerConnection } from "../connection/server-connection";
import type { BotOptions, GameReport, RecorderHandle, RecorderListener, StorageFailure } from "../contracts";
import { NOT_RUNNING } from "../contracts";
import { findContinuedContest, openContest } from "./choose-contest";
import { HistorySync } from "./history-sync";
import { makeMaintenance, reportDamage } from "./maintenance";
import { saveReport } from "./save-report";

export interface RecorderOptions extends Pick<BotOptions, "clock" | "client" | "backfill" | "dbFile"> {
  /** Puts every game in this contest, as a simulation does. */
  readonly contestId?: number;
  /** Called for each record. The caller closes the database. */
  readonly getDb: () => Database;
}

export function openRecorder(options: RecorderOptions, monitor: RecorderListener): RecorderHandle {
  const { clock, client, backfill, dbFile } = options;
  // The server limits each route apart, so the recorder's calls take no turn from the player.
  const server = new ServerConnection(client, clock, { warn: monitor.warn });
  const closing = new AbortController();
  const maintainAfter = makeMaintenance({ dbFile, clock, monitor, signal: closing.signal });
  /** The latest game. Once it has a contest, nothing that happens to other contests can change that. */
  let last: { contestId: number; game: GameReport; stored?: GameReport } | undefined;
  /** The history of the contest that is being played. */
  let following: { contestId: number; history: HistorySync; end: AbortController } | undefined;

  const noteFailure = (error: unknown): StorageFailure => {
    const kind = isDamageError(error) ? "damaged" : isTransientError(error) ? "transient" : "other";
    if (kind === "damaged") reportDamage(monitor, dbFile, error);
    return { kind, cause: describeDbError(error) };
  };
  const explainMiss = (gameId: number): string =>
    last?.game.missCauses.findLast(({ from }) => from <= gameId)?.cause ?? NOT_RUNNING;

  const follow = (db: Database, contestId: number): HistorySync => {
    if (following?.contestId === contestId) return following.history;
    following?.end.abort();
    const end = new AbortController();
    const { signal } = end;
    setMaxListeners(0, signal);
    const onError = (error: unknown): void => {
      const { kind, cause } = noteFailure(error);
      if (kind === "other" && !signal.aborted) monitor.warn(`the history could not be updated: ${cause}`);
    };
    const history = new HistorySync({ contestId, db, server, clock, monitor, signal, backfill, explainMiss, onError });
    following = { contestId, history, end };
    monitor.contestChosen(contestId);
    return history;
  };

  const storeGame = async (db: Database, game: GameReport): Promise<void> => {
    const { gameId, serial, hasEnded } = game;
    if (serial < (last?.game.serial ?? -Infinity)) return;
    server.setTimeScale(game.timeScale);
    server.latency.addRoundTrip(game.roundTrip);
    const { contestId: known = options.contestId, stored } = last?.game.serial === serial ? last : {};
    const context = { db, server, clock, monitor, signal: closing.signal };
    const contestId = known ?? (await findContinuedContest(context, game, last)) ?? (await openContest(context, game));
    last = { contestId, game, stored };
    await saveReport(db, { contestId, gameId }, game, stored);
    last.stored = game;
    // Only a game of this bot's own shows which run the server is in now.
    if (serial < 0) return;
    follow(db, contestId).advanceTo(hasEnded ? gameId : gameId - 1);
    if (dbFile && hasEnded && !stored?.hasEnded) void maintainAfter(game);
  };

  return {
    async store(record) {
      let db: Database | undefined;
      try {
        db = options.getDb();
        if (!record) await testWrite(db);
        else await (record.kind === "game" ? storeGame(db, record.report) : saveIncident(db, record));
        return null;
      } catch (error) {
        return { ...noteFailure(error), ...(!db && { kind: "transient" }) };
      }
    },
    keepQuiet: (from, until) => server.keepQuiet(clock.now() + from, clock.now() + until),
    idle: async () => following?.history.idle(),
    async close() {
      closing.abort();
      following?.end.abort();
    },
  };
}
