/** The bot: a player, a monitor and a recorder, from their start to their end. It is given its clock and its network. */
import type { BotCommand, BotReport } from "@slalom/db";
import { REPORT_MS } from "@slalom/db/bot-report";
import { describeError, InputError, waitAtMost } from "@slalom/runtime";
import { Monitor, type MonitorOptions } from "./monitoring/monitor";
import { Player, type PlayerOptions } from "./play/player";

export interface BotOptions extends PlayerOptions, MonitorOptions {
  /** Makes the bot send its best plan, store what it has, and return. The signal's reason is stored too. */
  readonly signal: AbortSignal;
  /** How long play waits to hear whether the database may be used. */
  readonly patienceMs?: number;
  /** With none, as in a simulation, the bot makes no reports on itself. */
  readonly reporting?: Pick<BotReport, "pid" | "restart"> & { readonly publish: (report: BotReport) => void };
}

/** The last plan and the last records share this time, so that a stop takes at most about 2 s. */
const STOP_MS = 1700;
/** The last records get this long, even when the last plan has used up the time. */
const LAST_RECORDS_MS = 300;
/** After `slalom stop`, the last game's result gets this long. The next game then has yet to begin. */
const LAST_RESULT_MS = 1000;
const CLOSE_MS = 1500;

export class Bot {
  readonly monitor: Monitor;
  readonly player: Player;
  private readonly ending = new AbortController();
  private requestedStop: { readonly at: number; readonly reason: string } | undefined;
  private hasBegun = false;
  private stopReason: string | null = null;

  constructor(private readonly options: BotOptions) {
    this.monitor = new Monitor(options, () => queueMicrotask(() => this.publish()));
    this.player = new Player(options, this.monitor);
  }

  /** Settles when the bot has stopped. Rejects with an InputError for a token or a database that cannot be used. */
  async run(): Promise<void> {
    const { clock, signal, log, reporting, patienceMs = 0 } = this.options;
    const { monitor, player } = this;
    const stop = (): void => {
      const reason = typeof signal.reason === "string" ? signal.reason : "it was asked to stop";
      this.requestedStop = { at: clock.now(), reason };
      monitor.setActivity("stopping", { isLogged: false });
      player.stop();
    };
    signal.addEventListener("abort", stop);
    if (signal.aborted) stop();
    try {
      const refusal = await waitAtMost(clock, patienceMs, Promise.resolve(monitor.recorder.refusal), signal);
      if (refusal) throw new InputError(refusal);
      this.hasBegun = true;
      if (reporting) void this.reportUntilEnd();
      await player.play();
    } catch (error) {
      await this.finish(describeError(error));
      throw error;
    }
    const results = Promise.allSettled([monitor.journal.flush().then(() => monitor.recorder.idle())]);
    await waitAtMost(clock, this.requestedStop ? LAST_RESULT_MS : Infinity, results, signal);
    const reason = this.requestedStop?.reason ?? "it has played its last game";
    if (reporting) log(`stopped: ${reason}`);
    await this.finish(reason);
  }

  /** Returns a sentence for the user, or throws one. */
  async command(command: BotCommand): Promise<string> {
    const { game } = this.monitor;
    if (command.kind !== "stop") return this.player.change(command, Boolean(game?.isFinal));
    const isInGame = game !== undefined && !game.hasEnded;
    this.requestedStop = { at: -Infinity, reason: "it was asked to, with the command `stop`" };
    this.player.stopAfterGame(isInGame);
    return isInGame ? `The bot stops just after the deadline of game ${game.gameId}.` : "The bot stops now.";
  }

  describe(): BotReport {
    const { clock, venue, dbFile = "", reporting } = this.options;
    const { pid = 0, restart = "" } = reporting ?? {};
    const own = { at: clock.wall(), pid, restart, dbFile, server: venue.server, isPractice: venue.isPractice };
    return { ...own, ...this.player.describe(), ...this.monitor.describe(), stopReason: this.stopReason };
  }

  private async finish(reason: string): Promise<void> {
    const { clock, reporting } = this.options;
    const { journal, recorder } = this.monitor;
    this.ending.abort();
    if (reporting) journal.add({ kind: "stop", message: `stopped: ${reason}`, at: clock.wall() });
    const timeLeft = (this.requestedStop?.at ?? clock.now()) + STOP_MS - clock.now();
    await waitAtMost(clock, Math.max(LAST_RECORDS_MS, timeLeft), journal.flush());
    journal.close();
    this.stopReason = reason;
    this.publish();
    await waitAtMost(clock, CLOSE_MS, Promise.allSettled([recorder.close(), this.player.chooser?.close()]));
  }

  private async reportUntilEnd(): Promise<void> {
    const { clock } = this.options;
    const { signal } = this.ending;
    while (!signal.aborted) {
      this.monitor.check();
      this.publish();
      await clock.sleepUntil(clock.now() + REPORT_MS, signal);
    }
  }

  private publish(): void {
    if (this.hasBegun || this.stopReason !== null) this.options.reporting?.publish(this.describe());
  }
}
