/** The part of the bot that starts and stops the other two, writes the log, judges health and sends alerts. */
import { once } from "node:events";
import type { Heartbeat } from "@slalom/db";
import { HEARTBEAT_MS } from "@slalom/db/status-file";
import { type Clock, waitAtMost, describeError, InputError } from "@slalom/runtime";
import type { PlayerApi, PlayListener, PlayStatus, RecorderListener, Strategy } from "../contracts";
import { Health } from "./health";
import { Journal, type RecorderHandle } from "./journal";
import { BotLogger } from "./logger";
import { MissedGames } from "./missed-games";

/** Where the bot's health goes, besides the database. No function here may wait or throw. */
interface Monitoring {
  readonly publish: (heartbeat: Heartbeat) => void;
  readonly alert: (line: string) => void;
  /** The process that a user should stop. */
  readonly pid: number;
}

export interface MonitorOptions<Player extends PlayerApi> {
  readonly clock: Clock;
  /** Must not wait. */
  readonly log: (line: string) => void;
  /** Makes the bot send its best plan, store what it has, and return. The signal's reason is stored too. */
  readonly signal: AbortSignal;
  readonly strategy: Strategy;
  readonly backfill: number;
  /** How many times faster than the official one the server runs. The bot goes by this until a game shows the speed. */
  readonly speed?: number;
  /** With none, as in a simulation, there is no heartbeat, and no warning is stored. */
  readonly monitoring?: Monitoring;
  /** Whether to play even on a database that Slalom must not use. Otherwise such a database stops the bot. */
  readonly isRestart?: boolean;
  /** Whether the last report of the previous bot on this database named a problem. */
  readonly wasUnhealthy?: boolean;
  readonly startPlayer: (listener: PlayListener) => Player;
  readonly startRecorder: (listener: RecorderListener, onDeath: (cause: string) => void) => RecorderHandle;
  /** Runs before the first game. Play waits for it for a short time only. */
  readonly prepare?: () => Promise<void>;
  /** Told when the server first accepts the token. */
  readonly onAccepted?: () => void;
  readonly onRolledBack?: (failed: string, restored: string) => void;
}

/** Play waits at most this long for the team's settings, so that a paused bot stays paused through a restart. */
const START_UP_MS = 3000;
/** The last plan and the last records share this time, so that a stop takes at most about 2 s. */
const STOP_MS = 1700;
/** The last records get this long, even when the last plan has used up the time. */
const LAST_RECORDS_MS = 300;
const CLOSE_MS = 250;
/** A player that has not stopped by then is stuck, and must not keep the bot from exiting. */
const STUCK_PLAYER_MS = 3000;

export class Monitor<Player extends PlayerApi> {
  readonly logger: BotLogger;
  readonly player: Player;
  private readonly health: Health;
  private readonly missed: MissedGames;
  private readonly journal: Journal;
  private readonly ending = new AbortController();
  private status: PlayStatus;
  private contestId: number | null = null;

  constructor(private readonly options: MonitorOptions<Player>) {
    const { clock, log, strategy, backfill, monitoring } = options;
    this.status = { activity: "starting", strategy, version: null, latency: null };
    this.logger = new BotLogger(log, clock, (message) => this.storeIncident("warning", message));
    const alert = (line: string): void => {
      monitoring?.alert(line);
      void this.beat();
    };
    this.health = new Health(clock, this.logger, alert, options.wasUnhealthy);
    this.missed = new MissedGames(backfill, this.health, clock);
    this.player = options.startPlayer(this.listenToPlayer());
    const startRecorder = (onDeath: (cause: string) => void): RecorderHandle =>
      options.startRecorder(this.listenToRecorder(), onDeath);
    this.journal = new Journal({ clock, log: this.logger, startRecorder });
  }

  /** Settles when the bot has stopped. Rejects with an InputError for a token or a database that cannot be used. */
  async run(): Promise<void> {
    const { clock, signal, log, monitoring } = this.options;
    let stopAt = clock.now();
    const stop = (): void => {
      stopAt = clock.now();
      void this.player.stop();
    };
    signal.addEventListener("abort", stop);
    if (signal.aborted) stop();
    try {
      await this.play();
    } catch (error) {
      stop();
      await this.finish(describeError(error), stopAt);
      throw error;
    }
    if (!signal.aborted) await this.journal.idle();
    const reason = typeof signal.reason === "string" ? signal.reason : "it was asked to stop";
    if (monitoring) log(`stopped: ${reason}`);
    const numLost = await this.finish(reason, stopAt);
    if (numLost > 0) log(`games whose records could not be stored: ${numLost}. The next start fetches their results.`);
  }

  /** Reports the bot's state now. A player that is stuck gives no answer, so the heartbeat stops and `start` notices. */
  async beat(): Promise<void> {
    if (!this.options.monitoring) return;
    const status = await this.player.describe().catch(() => undefined);
    if (!status || this.ending.signal.aborted) return;
    this.status = status;
    this.sendHeartbeat(null);
  }

  private async play(): Promise<void> {
    const { clock, signal, speed, isRestart, prepare } = this.options;
    const opening = this.journal.firstOpening.then((opened) => {
      if ("kind" in opened && opened.kind === "refused" && !isRestart) throw new InputError(opened.cause);
      return "timeScale" in opened ? opened.timeScale : undefined;
    });
    const [storedScale] = await Promise.all([
      waitAtMost(clock, START_UP_MS, opening, signal),
      prepare && waitAtMost(clock, START_UP_MS, prepare(), signal),
    ]);
    void this.beatUntilEnd();
    // A state from after the reveal does not show how fast the timeline runs, so a restarted bot goes by its last contest.
    const playing = this.player.play(speed ? 1 / speed : (storedScale ?? 1));
    const givingUp = (signal.aborted ? Promise.resolve() : once(signal, "abort")).then(() =>
      waitAtMost(clock, STUCK_PLAYER_MS, playing),
    );
    const refusal = await Promise.race([playing, opening.then(() => playing), givingUp]);
    if (refusal) throw new InputError(refusal);
  }

  /** Returns how many games could not be stored. */
  private async finish(reason: string, stopAt: number): Promise<number> {
    const { clock } = this.options;
    this.ending.abort();
    this.storeIncident("stop", `stopped: ${reason}`);
    this.sendHeartbeat(reason);
    await waitAtMost(clock, Math.max(LAST_RECORDS_MS, stopAt + STOP_MS - clock.now()), this.journal.flush());
    const numLost = this.journal.numWaitingGames;
    await this.journal.close(CLOSE_MS);
    return numLost;
  }

  private async beatUntilEnd(): Promise<void> {
    const { clock, monitoring } = this.options;
    const { signal } = this.ending;
    while (monitoring && !signal.aborted) {
      this.journal.checkRecorder();
      this.health.setWriteError(this.journal.writeError);
      this.health.checkProgress();
      await this.beat();
      await clock.sleepUntil(clock.now() + HEARTBEAT_MS, signal);
    }
  }

  private sendHeartbeat(stopReason: string | null): void {
    const { clock, monitoring, strategy } = this.options;
    if (!monitoring) return;
    const { health, status } = this;
    const heartbeat: Heartbeat = {
      at: clock.wall(),
      pid: monitoring.pid,
      isStopped: stopReason !== null,
      stopReason,
      activity: stopReason === null ? status.activity : "stopped",
      planner: status.strategy.planners.join(" + ") || "none",
      planners: JSON.stringify(strategy.planners),
      policy: status.strategy.policy,
      version: status.version,
      latency: status.latency,
      contestId: this.contestId,
      // The last heartbeat is stored after every other record.
      backlog: stopReason === null ? this.journal.backlog : 0,
      diagnosis: health.diagnosis ? JSON.stringify(health.diagnosis) : null,
      // The dashboard's route `live.bot` has had these three fields since before there was a diagnosis.
      writeError: health.findDetail("damaged-database") ?? health.findDetail("cannot-write"),
      serverError: health.findDetail("server-failing"),
      missedGames: health.missedGames,
    };
    monitoring.publish(heartbeat);
    // While no game is on, this write is what finds out whether the database works.
    this.journal.add({ kind: "heartbeat", heartbeat });
  }

  private storeIncident(kind: "warning" | "stop", message: string): void {
    if (this.options.monitoring) this.journal.add({ kind, message, at: this.options.clock.wall() });
  }

  private listenToPlayer(): PlayListener {
    const { monitoring, onAccepted, onRolledBack } = this.options;
    const { logger, health, missed } = this;
    return {
      info: logger.info,
      warn: logger.warn,
      gameChanged: (report) => {
        this.journal.add({ kind: "game", report });
        missed.gameChanged(report);
        health.gameChanged(report);
      },
      tokenAccepted: () => onAccepted?.(),
      outageChanged: (cause) => health.setServerError(cause),
      programsFailed: (cause) => health.plannersFailed(cause),
      versionRolledBack: (failed, restored, cause) => {
        const line = `version ${failed} of the planners is rolled back to version ${restored}: ${cause}`;
        logger.warn(line);
        monitoring?.alert(`The reloaded ${line}`);
        onRolledBack?.(failed, restored);
      },
    };
  }

  private listenToRecorder(): RecorderListener {
    const { logger, health, missed, player } = this;
    return {
      info: logger.info,
      warn: logger.warn,
      callServer: (route, args, options) => player.callServer(route, args, options),
      teamSettingsRead: (settings) => void player.setTeamSettings(settings),
      contestChosen: (contestId) => {
        this.contestId = contestId;
        void this.beat();
      },
      explainMiss: async (gameId) => missed.explain(gameId),
      resultStored: (gameId, score) => {
        health.resultStored(gameId);
        missed.resultKnown(gameId, score);
      },
      damageChanged: (damage) => health.setDamage(damage),
    };
  }
}
