export interface WatchdogOptions {
  readonly alert: (line: string) => void;
  /** Ends a bot that has long been silent, so that it is started again. */
  readonly kill?: () => void;
}

/** Checks are counted rather than timed, so that a suspended machine does not look like a silent bot. */
export const CHECK_MS = 1000;
const SILENT_CHECKS = 8;
/** A bot that is silent for this long has missed a game, and is unlikely to recover. */
const FATAL_CHECKS = 30;

/** Gives the alerts that a bot cannot give about itself: that it has died or gone silent, and that it is back. */
export class Watchdog {
  /** Undefined until the bot's first heartbeat, since starting up can take any time. */
  private silentChecks: number | undefined;
  private trouble: "died" | "silent" | undefined;

  constructor(private readonly options: WatchdogOptions) {}

  beat(): void {
    if (this.trouble) this.options.alert("Recovered: the bot is running again.");
    this.silentChecks = 0;
    this.trouble = undefined;
  }

  died(cause: string): void {
    if (this.trouble !== "died") this.options.alert(`The bot has died: ${cause}.`);
    this.silentChecks = undefined;
    this.trouble = "died";
  }

  /** For a bot that stopped in good order. */
  stopped(): void {
    this.silentChecks = undefined;
  }

  /** To be called every `CHECK_MS`. */
  check(): void {
    if (this.silentChecks === undefined) return;
    if (++this.silentChecks === SILENT_CHECKS) {
      this.trouble = "silent";
      this.options.alert("The bot has gone silent: its process is there, but does not respond.");
    }
    if (this.silentChecks === FATAL_CHECKS) this.options.kill?.();
  }
}
