/** The bot: a player, a monitor and a recorder, from their start to their end. It is given its clock and its network. */
import { setMaxListeners } from "node:events";
import type { BotCommand, BotReport } from "@slalom/db";
import { describeError, InputError, waitAtMost } from "@slalom/runtime";
import { makeRandom } from "@slalom/sim";
import { Chooser } from "./choice/chooser";
import { ServerConnection } from "./connection/server-connection";
import type { BotOptions } from "./contracts";
import { type Monitor, openMonitor } from "./monitoring/monitor";
import { playContest } from "./play/play-contest";
import type { Player } from "./play/player";
import { watchContest } from "./play/watch-contest";

const REPORT_MS = 2000;
/** Play waits at most this long to hear whether the database may be used. */
const VERDICT_MS = 3000;
/** The limits of a stop's steps. A last plan may wait a second for the rate limiter, and the next game must not have begun. */
const STOP_MS = { plan: 1400, result: 1000, records: 1500, closing: 1500 };

export class Bot {
  readonly monitor: Monitor;
  private readonly player: Player;
  private readonly stopping = new AbortController();
  private readonly halting = new AbortController();
  private stage: "starting" | "running" | "stopped" = "starting";
  private stopReason = "it has played its last game";

  constructor(private readonly options: BotOptions) {
    const { client, clock, mode, speed, previous, handover } = options;
    setMaxListeners(0, this.stopping.signal, this.halting.signal);
    const monitor = openMonitor(options, () => queueMicrotask(() => this.publish()));
    const vitalRoutes = mode === "watch" ? (["ranking"] as const) : (["state", "optional", "plan"] as const);
    const server = new ServerConnection(client, clock, monitor, vitalRoutes);
    const chooser = new Chooser(options, monitor, server.speed);
    server.setTimeScale(speed ? 1 / speed : (previous?.timeScale ?? 1));
    server.onAccepted = () => chooser.introduce();
    this.monitor = monitor;
    this.player = {
      ...{ ...options, monitor, server, chooser, random: makeRandom(options.seed), halt: this.halting.signal },
      // A standby that died while it played must not lose a game to find that out again.
      isStandingBy: mode === "standby" && handover?.report.role !== "playing",
    };
  }

  /** Settles when the bot has stopped. Rejects with an InputError for a token or a database that cannot be used. */
  async run(): Promise<void> {
    const { clock, signal, log, publish, mode, handover } = this.options;
    const { journal, recorder, setActivity } = this.monitor;
    const stop = (): void => {
      this.stopReason = typeof signal.reason === "string" ? signal.reason : "it was asked to stop";
      setActivity("stopping", { isLogged: false });
      this.stopPlaying();
    };
    signal.addEventListener("abort", stop);
    if (signal.aborted) stop();
    // A bot that is restarted plays on at once, whatever has become of its database.
    const patience = handover?.hasPlayed ? 0 : VERDICT_MS;
    const refusal = await waitAtMost(clock, patience, Promise.resolve(recorder.refusal), signal);
    try {
      // The database may be another bot's, so a bot that is refused makes no report.
      if (refusal) throw new InputError(refusal);
      this.stage = "running";
      if (publish) void this.reportUntilHalt();
      void this.player.chooser.tryPrograms();
      await (mode === "watch" ? watchContest : playContest)(this.player, this.stopping.signal);
      const results = Promise.allSettled([journal.flush().then(() => recorder.idle())]);
      await waitAtMost(clock, publish ? STOP_MS.result : Infinity, results, signal);
      if (publish) log(`stopped: ${this.stopReason}`);
    } catch (error) {
      this.stopReason = describeError(error);
      throw error;
    } finally {
      this.halting.abort();
      if (publish && !refusal) journal.add({ kind: "stop", message: `stopped: ${this.stopReason}`, at: clock.wall() });
      await waitAtMost(clock, STOP_MS.records, journal.flush());
      journal.close();
      if (!refusal) this.stage = "stopped";
      this.publish();
      await waitAtMost(clock, STOP_MS.closing, Promise.allSettled([recorder.close(), this.player.chooser.close()]));
    }
  }

  /** Returns a sentence for the user, or throws one. */
  async command(command: BotCommand): Promise<string> {
    const game = this.monitor.getGame();
    if (command.kind !== "stop") return this.player.chooser.change(command, Boolean(game?.isFinal));
    this.stopReason = "it was asked to, with the command `stop`";
    this.player.lastGameId = 0;
    if (game && !game.hasEnded) return `The bot stops just after the deadline of game ${game.gameId}.`;
    this.stopPlaying();
    return "The bot stops now.";
  }

  describe(): BotReport {
    const { clock, venue, pid, restart, dbFile, mode, server, chooser, isStandingBy } = this.player;
    return {
      ...{ at: clock.wall(), pid, restart, dbFile, server: venue.server, isPractice: venue.isPractice },
      ...chooser.describe(),
      ...this.monitor.describe(),
      role: mode === "watch" ? "watching" : isStandingBy ? "standing-by" : "playing",
      latency: server.latency.median(),
      timeScale: server.speed.timeScale,
      stopReason: this.stage === "stopped" ? this.stopReason : null,
    };
  }

  private stopPlaying(): void {
    const { clock, halt } = this.player;
    this.stopping.abort();
    void clock.sleepUntil(clock.now() + STOP_MS.plan, halt).then(() => this.halting.abort());
  }

  private async reportUntilHalt(): Promise<void> {
    const { clock, halt } = this.player;
    while (!halt.aborted) {
      this.monitor.check();
      this.publish();
      await clock.sleepUntil(clock.now() + REPORT_MS, halt);
    }
  }

  private publish(): void {
    const { publish, handover, server, chooser } = this.player;
    const hasPlayed = handover?.hasPlayed || server.hasTokenWorked;
    if (this.stage !== "starting") publish?.({ report: this.describe(), build: chooser.next.build, hasPlayed });
  }
}
